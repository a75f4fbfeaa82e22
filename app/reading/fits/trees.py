"""Turn a side of a model, as the grammar parsed it, into the tree that is shown. The user's brackets are kept."""

from app.problem.expression import (
    Call,
    Expression,
    Fenced,
    Name,
    Number,
    Power,
    Product,
    Quotient,
    Root,
    Row,
    Sign,
    Sum,
    Words,
)
from app.reading.text.tree import Node
from app.reading.values.scalars import root_degree


def shown(node: Node) -> Expression:
    match node.kind:
        case "number":
            return Number(node.text.lower().replace("d", "e"))
        case "name":
            return Name(node.text)
        case "group":
            return Fenced(shown(node.parts[0]))
        case "sum":
            return Sum(tuple(zip(node.text, map(shown, node.parts), strict=True)))
        case "product":
            return _product(node)
        case "power":
            return Power(shown(node.parts[0]), _bare(shown(node.parts[1])))
        case "postfix":
            return Row((shown(node.parts[0]), Sign(node.text)))
        case "call":
            inside = _bare(shown(node.parts[0]))
            return Root(inside, degree) if (degree := root_degree(node.text)) else Call(node.text, inside)
    return Words(node.text)


def _bare(tree: Expression) -> Expression:
    """Drop the brackets of what a bar or raised type holds together."""
    return _bare(tree.inside) if isinstance(tree, Fenced) else tree


def _product(node: Node) -> Expression:
    """Work from the left, so that a b / c d is (a b / c) d."""
    whole, *others = map(shown, node.parts)
    for operator, factor in zip(node.text[1:], others, strict=True):
        if operator == "/":
            whole = Quotient(_bare(whole), _bare(factor))
        elif operator == "∠":
            whole = Row((whole, Sign(operator), factor))
        else:
            whole = Product((*_factors(whole), *_factors(factor)))
    return whole


def _factors(tree: Expression) -> tuple[Expression, ...]:
    return tree.factors if isinstance(tree, Product) else (tree,)
