"""Tables, queries, migrations and the embedded server. All SQL is here."""
