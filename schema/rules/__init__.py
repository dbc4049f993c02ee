"""Update rules and shutoffs."""
