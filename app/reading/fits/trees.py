"""Turn a side of a model, as the grammar parsed it, into the tree that is shown. The user's brackets are kept."""

from app.problem import expression
from app.problem.expression import Expression
from app.reading.text.tree import Node
from app.reading.values.scalars import root_degree


def shown(node: Node) -> Expression:
    match node.kind:
        case "number":
            return expression.Number(node.text.lower().replace("d", "e"))
        case "name":
            return expression.Name(node.text)
        case "group":
            return expression.Fenced(shown(node.parts[0]))
        case "sum":
            return expression.Sum(tuple(zip(node.text, map(shown, node.parts), strict=True)))
        case "product":
            return _product(node)
        case "power":
            return expression.Power(shown(node.parts[0]), _bare(shown(node.parts[1])))
        case "postfix":
            return expression.Row((shown(node.parts[0]), expression.Sign(node.text)))
        case "call":
            inside = _bare(shown(node.parts[0]))
            degree = root_degree(node.text)
            return expression.Root(inside, degree) if degree else expression.Call(node.text, inside)
    return expression.Words(node.text)


def _bare(tree: Expression) -> Expression:
    """Drop the brackets of what a bar or raised type holds together."""
    return _bare(tree.inside) if isinstance(tree, expression.Fenced) else tree


def _product(node: Node) -> Expression:
    """Work from the left, so that a b / c d is (a b / c) d."""
    whole, *others = map(shown, node.parts)
    for operator, factor in zip(node.text[1:], others, strict=True):
        if operator == "/":
            whole = expression.Quotient(_bare(whole), _bare(factor))
        elif operator == "∠":
            whole = expression.Row((whole, expression.Sign(operator), factor))
        else:
            whole = expression.Product((*_factors(whole), *_factors(factor)))
    return whole


def _factors(tree: Expression) -> tuple[Expression, ...]:
    return tree.factors if isinstance(tree, expression.Product) else (tree,)
