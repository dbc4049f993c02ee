"""The old URLs. Each decodes its parameters, runs a GraphQL operation, and reshapes the answer."""
