// Starts Swagger UI. Its requests go to the address that this page came from, under any path prefix.

const spec = await (await fetch("openapi.json")).json();
spec.servers = [{ url: new URL(".", location.href).href.replace(/\/$/, "") }];
window.SwaggerUIBundle({ spec, dom_id: "#swagger", validatorUrl: null, tryItOutEnabled: true });
