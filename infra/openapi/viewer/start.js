SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // The page is for reading: it calls neither the API nor an online validator.
  supportedSubmitMethods: [],
  validatorUrl: null,
});
