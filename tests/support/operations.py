"""Random valid queries over any schema, with aliases, fragments, directives and variables."""

from graphql import get_named_type, is_leaf_type, is_required_argument

_DIRECTIVES = (
    "@skip(if: $yes)",
    "@skip(if: $no)",
    "@include(if: $yes)",
    "@include(if: $no)",
    "@skip(if: false)",
)


class Writer:
    """`literals` has, for an argument's name, the texts that it may be given."""

    def __init__(self, random, literals):
        self.random, self.literals = random, literals
        self.fragments, self.aliases = [], 0

    def operation(self, root, depth, kind="query"):
        selection = self.selection(root, depth)
        text = "\n".join([selection, *self.fragments])
        declared = [f"${name}: Boolean!" for name in ("yes", "no") if f"${name}" in text]
        declared += ["$size: Int = 2"] * ("$size" in text)
        return f"{kind} Generated{'(' + ', '.join(declared) + ')' if declared else ''}\n{text}"

    def selection(self, kind, depth):
        return "{ " + " ".join(self.part(kind, depth) for _ in range(self.random.randint(1, 3))) + " }"

    def part(self, kind, depth):
        random = self.random
        directive = random.choice(_DIRECTIVES) if random.random() < 0.15 else ""
        chance = random.random()
        if chance < 0.06:
            return f"... {random.choice(['', f'on {kind}'])} {directive} {self.selection(kind, depth)}"
        if chance < 0.12:
            body = self.selection(kind, depth)
            self.fragments.append(f"fragment F{len(self.fragments)} on {kind} {body}")
            return f"...F{len(self.fragments) - 1} {directive}"
        usable = [
            (name, field)
            for name, field in kind.fields.items()
            if (depth or is_leaf_type(get_named_type(field.type)))
            and all(
                each in self.literals for each, given in field.args.items() if is_required_argument(given)
            )
        ]
        if chance < 0.16 or not usable:
            return f"__typename {directive}"
        links = [each for each in usable if not is_leaf_type(get_named_type(each[1].type))]
        return self.field(
            *random.choice(links if links and random.random() < 0.5 else usable), directive, depth
        )

    def field(self, name, field, directive, depth):
        arguments = [
            f"{each}: {self.random.choice(self.literals[each])}"
            for each, given in field.args.items()
            if each in self.literals and (is_required_argument(given) or self.random.random() < 0.6)
        ]
        if arguments or self.random.random() < 0.15:  # fields that share a key must share their arguments
            self.aliases += 1
            name = f"a{self.aliases}: {name}" + (f"({', '.join(arguments)})" if arguments else "")
        kind = get_named_type(field.type)
        return f"{name} {directive} {'' if is_leaf_type(kind) else self.selection(kind, depth - 1)}"
