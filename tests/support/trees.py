"""Random fault trees, and an oracle that tries every combination of failures."""

import itertools
import json
import math
import random
import tempfile
from pathlib import Path

import linebn

EXAMPLES = Path(__file__).parents[2] / "examples"
RULES = {
    "and": all,
    "or": any,
    "atleast": lambda values: sum(values) >= 2,
    "xor": lambda values: sum(values) % 2 == 1,
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "cardinality": lambda values: 1 <= sum(values) <= 2,
    "not": lambda values: not values[0],
    "iff": lambda values: values[0] == values[1],
    "imply": lambda values: values[1] or not values[0],
}


def tree_of(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("tree.xml" if text.startswith("<") else "tree.yaml")
        path.write_text(text, encoding="utf-8")
        return linebn.read_tree(path, **options)


def top_of(text, **options):
    return linebn.analyse_tree(tree_of(text), **options).results[0]


class RandomTree:
    def __init__(self, seed):
        dice = random.Random(seed)
        self.chances = {f"e{at}": 0.9 * 10 ** (-dice.choice([1, 6]) * dice.random()) for at in range(8)}
        self.gates, unused = {}, list(self.chances)
        kinds = list(RULES)[: dice.choice([3, 10])] + ["and", "or"] * 2
        for at in range(dice.randint(1, 7)):
            kind = dice.choice(kinds)
            count = {"not": 1, "iff": 2, "imply": 2}.get(kind, dice.randint(2, 4))
            # Mostly inputs that nothing else uses, so that there are modules to find.
            fresh = len(unused) >= count and dice.random() < 0.6
            inputs = dice.sample(unused if fresh else [*self.chances, *self.gates], count)
            if self.gates and f"g{at - 1}" not in inputs and dice.random() < 0.7:
                inputs[0] = f"g{at - 1}"
            self.gates[f"g{at}"] = kind, inputs
            unused = [each for each in unused if each not in inputs] + [f"g{at}"]
        self.top = list(self.gates)[-1]
        self.worlds = []
        for values in itertools.product([False, True], repeat=len(self.chances)):
            world = dict(zip(self.chances, values, strict=True))
            weight = math.prod(p if world[name] else 1 - p for name, p in self.chances.items())
            for name, (kind, inputs) in self.gates.items():
                world[name] = RULES[kind]([world[each] for each in inputs])
            self.worlds.append((world, weight))

    def read(self):
        counts = {"atleast": ["2"], "cardinality": ["1", "2"]}
        gates = {name: {kind: counts.get(kind, []) + inputs} for name, (kind, inputs) in self.gates.items()}
        return tree_of(json.dumps({"top": self.top, "events": self.chances, "gates": gates}))

    def probability(self, **states):
        return math.fsum(weight for world, weight in self.worlds if states.items() <= world.items())

    def cut_sets(self):
        cuts = [{each for each in self.chances if it[each]} for it, _ in self.worlds if it[self.top]]
        return {tuple(sorted(each)) for each in cuts if not any(other < each for other in cuts)}
