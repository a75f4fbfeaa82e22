// Starts Swagger UI. Its requests go to the address that this page came from, under any path prefix.

const spec = await (await fetch("openapi.json")).json();
spec.servers = [{ url: new URL(".", location.href).href.replace(/\/$/, "") }];

// Swagger UI leaves some of its controls without a name, and its examples out of the keyboard's reach.
const MENDS = {
  "textarea:not([aria-label])": { "aria-label": "Request body" },
  "select:not([aria-label])": { "aria-label": "Choice" },
  "input:not([aria-label])": { "aria-label": "Value" },
  ".copy-to-clipboard > button:not([aria-label])": { "aria-label": "Copy" },
  "pre:not([tabindex])": { tabindex: 0 },
  "h3:not([aria-level])": { "aria-level": 2 },
  "h4:not([aria-level]), h5:not([aria-level])": { "aria-level": 3 },
};
const root = document.getElementById("swagger");
new MutationObserver(() => {
  for (const [selector, attributes] of Object.entries(MENDS)) {
    for (const node of root.querySelectorAll(selector)) {
      for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    }
  }
}).observe(root, { childList: true, subtree: true });

window.SwaggerUIBundle({ spec, dom_id: "#swagger", validatorUrl: null, tryItOutEnabled: true, syntaxHighlight: false });
