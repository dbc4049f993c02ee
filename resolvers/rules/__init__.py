"""Update rules, and the shutoffs that overrule them."""
