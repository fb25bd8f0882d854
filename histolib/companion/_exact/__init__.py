"""The machinery behind `exact`: its arguments, its integrals and its linear algebra."""
