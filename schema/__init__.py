"""GraphQL types, inputs and descriptions, one module a domain. No SQL and no rules."""
