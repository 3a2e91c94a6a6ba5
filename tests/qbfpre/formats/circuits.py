"""Random circuits, and their truth by direct evaluation."""

from itertools import product


class RandomCircuit:
    def __init__(self, rng, quantifier_gates):
        style = rng.choice(["{}", "x{}", "v[{}]"])
        variables = [style.format(k) for k in rng.sample(range(12), rng.randint(2, 6))]
        self.prefix = [
            (rng.choice(["exists", "forall"]), v) for v in variables if rng.random() < 0.85
        ]
        self.gates = {}

        def literal():
            pool = (
                [*self.gates][-3:]
                if self.gates and rng.random() < 0.6
                else [*variables, *self.gates]
            )
            return rng.choice(["", "-"]) + rng.choice(pool)

        kinds = ["and", "or", "xor", "ite"] + ["exists", "forall"] * quantifier_gates
        for k in range(rng.randint(1, 10)):
            kind = rng.choice(kinds)
            bound = rng.sample(variables, rng.randint(1, 2)) if kind in kinds[4:] else []
            size = 1 if bound else {"xor": 2, "ite": 3}.get(kind, rng.choice([0, 1, 2, 2, 2, 3, 3]))
            self.gates[style.format(20 + k)] = kind, bound, [literal() for _ in range(size)]
        self.output = rng.choice(["", "-"]) + [*self.gates][-1]
        declared = {variable for _, variable in self.prefix}
        self.free = sorted(self.mentioned(self.output) - declared)
        lines = [
            f"{name} = {kind}({', '.join(bound) + '; ' if bound else ''}{', '.join(inputs)})"
            for name, (kind, bound, inputs) in self.gates.items()
        ]
        rng.shuffle(lines)
        head = [f"free({', '.join(self.free)})"] * rng.randint(0, 1)
        head += [f"{quantifier}({variable})" for quantifier, variable in self.prefix]
        self.text = "\n".join([*head, f"output({self.output})", *lines]).encode()

    def mentioned(self, literal):
        name = literal.lstrip("-")
        if name not in self.gates:
            return {name}
        _, bound, inputs = self.gates[name]
        return set().union(*map(self.mentioned, inputs)) - set(bound)

    def value(self, literal, values):
        if literal.startswith("-"):
            return not self.value(literal[1:], values)
        if literal not in self.gates:
            return values[literal]
        kind, bound, inputs = self.gates[literal]
        if bound:
            choices = product([False, True], repeat=len(bound))
            cases = (
                self.value(inputs[0], values | dict(zip(bound, c, strict=True))) for c in choices
            )
            return any(cases) if kind == "exists" else all(cases)
        bits = [self.value(each, values) for each in inputs]
        if kind == "ite":
            return bits[1] if bits[0] else bits[2]
        return {"and": all(bits), "or": any(bits), "xor": sum(bits) == 1}[kind]

    def order(self):
        return [("exists", variable) for variable in self.free] + self.prefix

    def truth(self, values):
        quantifier, variable = next(
            (each for each in self.order() if each[1] not in values), (0, 0)
        )
        if not quantifier:
            return self.value(self.output, values)
        cases = (self.truth(values | {variable: bit}) for bit in (False, True))
        return any(cases) if quantifier == "exists" else all(cases)
