globalThis.SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  // The default validator is a service on the internet.
  validatorUrl: null,
});
