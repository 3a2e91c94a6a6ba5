"""Clausal abstraction, or clause selection: a QBF solver that keeps all it learns between queries.

After Rabe and Tentrup, and Janota and Marques-Silva. Each block has a SAT solver, which knows of
the other blocks only which clauses they satisfy. A clause is a path of *nodes*: a node has the
clause's literals of one block, and a parent with those further out. It is *satisfied* if one of
those literals is true. The existential player wants that, and the universal player does not.

A *reason* is a set of nodes such that a player wins the rest of the game whenever they are all as
it wants them. The loser's block learns that one of them must go its own way.

Invariant: each clause in a block's solver holds for every move with which its player can win.
None rests on an assumption, so all of them serve every later query. Each round rules out the move
that was just made, so a query ends.
"""

from collections.abc import Iterable
from typing import NamedTuple

from proofs.sat.memory import require_memory
from proofs.sat.solver import Poll, Solver
from qbfpre.formula import Formula

_ROOT = 0  # the node with no literal

# Work in ticks, as in the preprocessor. An item is a literal or node that Python visits.
_TICKS_PER_CALL = 10_000
_TICKS_PER_ITEM = 20
_TICKS_PER_PROPAGATION = 10
_TICKS_PER_CONFLICT = 2000
_SLICE = 3_000_000
_CLAUSES_A_POLL = 4096
_MOST_EXPANSIONS = 64
_MOST_EXPANDED_LITERALS = 2_000_000


class Outcome(NamedTuple):
    """For the player of the outermost block, under some assumptions."""

    wins: bool
    #: After a win, literals with which it wins whatever the block's other values are.
    #: After a loss, assumptions under which it loses whatever it does.
    reason: list[int]
    #: After a win, a value for each variable of the block.
    move: list[int]


class _Node(NamedTuple):
    level: int
    parent: int
    #: In the numbers of that level's solver.
    literals: tuple[int, ...]


class _Block:
    """Its variables are 1 to n in its solver."""

    def __init__(self, level: int, exists: bool, variables: list[int], poll: Poll) -> None:
        self.level, self.exists, self.variables = level, exists, variables
        self.solver = Solver(poll)
        self.last_variable = len(variables)
        self.nodes: list[int] = []
        #: The last nodes of the clauses that end here. Only an existential block has any.
        self.closing: list[_Node] = []
        #: By node, a variable that implies that the node is as this player wants it.
        self.selectors: dict[int, int] = {}
        #: By selector, the nodes that lie further out.
        self.inputs: dict[int, int] = {}
        #: Its latest move: always a value for each variable.
        self.true = set(range(-len(variables), 0))
        self.work = 0

    def new_variable(self) -> int:
        self.last_variable += 1
        return self.last_variable


class ClausalAbstraction:
    """After a method has raised, it is not to be used.

    The formula has no free variable. The outermost block is that of the player who wants `goal`,
    and is empty if the prefix opens with the other's.
    """

    def __init__(self, formula: Formula, goal: bool, poll: Poll) -> None:
        self._poll = poll
        self.ticks = 0
        prefix = [(quantifier == "e", variables) for quantifier, variables in formula.prefix]
        if not prefix or prefix[0][0] != goal:
            prefix.insert(0, (goal, []))
        if not prefix[-1][0]:
            prefix.append((True, []))
        self._blocks = [_Block(level, *block, poll) for level, block in enumerate(prefix)]
        self._places = {
            sign * variable: (block.level, sign * number)
            for block in self._blocks
            for number, variable in enumerate(block.variables, 1)
            for sign in (1, -1)
        }
        self._nodes = [_Node(-1, _ROOT, ())]
        known: dict[_Node, int] = {}
        for count, clause in enumerate(formula.clauses):
            self._look_up_now_and_then(count)
            self._load(clause, known)
        self._is_satisfied = [False] * len(self._nodes)
        self._size = formula.num_literals
        self._expanded: set[frozenset[tuple[int, int]]] = set()

    def forbid(self, cube: Iterable[int]) -> None:
        """No later move has all these literals. The reason for a win may still cover such moves."""
        self._blocks[0].solver.add_clause([-literal for literal in self._inward(cube)])

    def play(self, assumptions: list[int], ticks: int, like: Iterable[int] = ()) -> Outcome | None:
        """None if the ticks run out. The search starts near the move `like`."""
        blocks, limit = self._blocks, self.ticks + ticks
        assumed, level = self._inward(assumptions), 0
        self.ticks += _TICKS_PER_ITEM * len(assumed)
        if phases := self._inward(like):  # the solver remembers the values
            self._solve(blocks[0], phases, min(limit, self.ticks + _SLICE))
        while True:
            block = blocks[level]
            can_move = self._solve(block, self._setbacks(block) if level else assumed, limit)
            if can_move is None:
                return None
            if can_move:
                self._take_move(block)
                if level + 1 < len(blocks):
                    level += 1
                    continue
                winner, reason = True, set[int]()
            elif level == 0:
                return Outcome(False, self._outward(block.solver.core()), [])
            else:
                winner, reason = not block.exists, {block.inputs[-k] for k in block.solver.core()}
                level -= 1
            assert blocks[level].exists == winner
            if level == 0:
                return Outcome(True, self._cube(reason), self._outward(blocks[0].true))
            reason = self._before_the_move(blocks[level], reason)
            level -= 1
            self._refine(blocks[level], reason)

    def _look_up_now_and_then(self, count: int) -> None:
        if count % _CLAUSES_A_POLL == 0:
            self._poll()
            require_memory()

    def _inward(self, literals: Iterable[int]) -> list[int]:
        return [self._places[literal][1] for literal in literals]

    def _outward(self, literals: Iterable[int]) -> list[int]:
        variables = self._blocks[0].variables
        return [variables[k - 1] if k > 0 else -variables[-k - 1] for k in literals]

    def _load(self, clause: list[int], known: dict[_Node, int]) -> None:
        """Without its innermost universals. Outermost ones may be assumed, and stay."""
        literals, parts = set(clause), dict[int, list[int]]()
        for literal in sorted(literals):
            if -literal in literals:
                return
            level, number = self._places[literal]
            parts.setdefault(level, []).append(number)
        first = 0 if self._blocks[0].exists else 1
        last = max((level for level in parts if self._blocks[level].exists), default=first)
        parent = _ROOT
        for level in sorted(parts):
            if level < last:
                node = _Node(level, parent, tuple(parts[level]))
                parent = known.setdefault(node, len(self._nodes))
                if parent == len(self._nodes):
                    self._nodes.append(node)
                    self._blocks[level].nodes.append(parent)
        block, node = self._blocks[last], _Node(last, parent, tuple(parts.get(last, ())))
        block.closing.append(node)
        block.solver.add_clause([*node.literals, *self._selectors(block, [parent])])

    def _selectors(self, block: _Block, nodes: Iterable[int]) -> list[int]:
        """The root has none, since it is never satisfied."""
        return [block.selectors.get(n) or self._new_selector(block, n) for n in nodes if n != _ROOT]

    def _new_selector(self, block: _Block, index: int) -> int:
        node = self._nodes[index]
        selector = block.selectors[index] = block.new_variable()
        if node.level < block.level:
            block.inputs[selector] = index
            return selector
        outer = self._selectors(block, [node.parent])
        if block.exists:
            block.solver.add_clause([-selector, *node.literals, *outer])
        else:
            for needed in (*outer, *(-literal for literal in node.literals)):
                block.solver.add_clause([-selector, needed])
        return selector

    def _setbacks(self, block: _Block) -> list[int]:
        """As assumptions, the outer nodes that are not as this player wants them."""
        is_satisfied, exists = self._is_satisfied, block.exists
        self.ticks += _TICKS_PER_ITEM * len(block.inputs)
        return [-k for k, node in block.inputs.items() if is_satisfied[node] != exists]

    def _solve(self, block: _Block, assumptions: list[int], limit: int) -> bool | None:
        answer = None
        while answer is None and self.ticks < limit:
            self._poll()
            ticks = min(limit - self.ticks, _SLICE)
            budgets = 1 + ticks // _TICKS_PER_CONFLICT, 1 + ticks // _TICKS_PER_PROPAGATION
            answer = block.solver.solve(assumptions, *budgets)
            conflicts, propagations = block.solver.work()
            work = conflicts * _TICKS_PER_CONFLICT + propagations * _TICKS_PER_PROPAGATION
            if work // _SLICE != block.work // _SLICE:
                require_memory()
            self.ticks += _TICKS_PER_CALL + work - block.work
            block.work = work
        return answer

    def _take_move(self, block: _Block) -> None:
        count, nodes, is_satisfied = len(block.variables), self._nodes, self._is_satisfied
        model = block.solver.model()[:count]
        true = block.true = {*model, *range(-count, -len(model))}
        for index in block.nodes:
            _, parent, literals = nodes[index]
            is_satisfied[index] = is_satisfied[parent] or not true.isdisjoint(literals)
        self.ticks += _TICKS_PER_ITEM * (len(block.nodes) + block.last_variable // 4)

    def _before_the_move(self, block: _Block, reason: set[int]) -> set[int]:
        """From the reason why this block's player wins after its move, to one for before it."""
        nodes, true = self._nodes, block.true
        outer = {index for index in reason if nodes[index].level < block.level}
        own = [nodes[index] for index in reason - outer]
        for _, parent, literals in (*own, *block.closing):
            if parent != _ROOT and true.isdisjoint(literals):
                outer.add(parent)
        self.ticks += _TICKS_PER_ITEM * (len(reason) + len(block.closing) // 2)
        return outer

    def _cube(self, reason: set[int]) -> list[int]:
        block, cube = self._blocks[0], set[int]()
        nodes = [self._nodes[index] for index in sorted(reason)]
        if not block.exists:
            return self._outward({-literal for node in nodes for literal in node.literals})
        for node in (*nodes, *block.closing):
            if cube.isdisjoint(node.literals):
                cube.add(next(filter(block.true.__contains__, node.literals)))
        return self._outward(cube)

    def _refine(self, block: _Block, reason: set[int]) -> None:
        block.solver.add_clause(self._selectors(block, sorted(reason)))
        self.ticks += _TICKS_PER_ITEM * len(reason)
        if block.level == 0 and block.exists:
            self._expand()

    def _expand(self) -> None:
        """A winning move satisfies the matrix under any universal values: add it under the last.

        That tells the outermost block of the inner clauses far sooner than reasons do.
        """
        blocks, outermost = self._blocks, self._blocks[0]
        values = frozenset((block.level, k) for block in blocks[1::2] for k in block.true)
        most = min(_MOST_EXPANSIONS, _MOST_EXPANDED_LITERALS // (self._size + 1))
        if values in self._expanded or len(self._expanded) >= most:
            return
        self._expanded.add(values)
        offsets = {0: 0}
        for block in blocks[2::2]:
            offsets[block.level] = outermost.last_variable
            outermost.last_variable += len(block.variables)
        for count, node in enumerate(node for block in blocks[2::2] for node in block.closing):
            self._look_up_now_and_then(count)
            clause: list[int] = []
            while node.level >= 0:
                if (offset := offsets.get(node.level)) is not None:
                    clause += [k + offset if k > 0 else k - offset for k in node.literals]
                elif not blocks[node.level].true.isdisjoint(node.literals):
                    break
                node = self._nodes[node.parent]
            else:
                outermost.solver.add_clause(clause)
        self.ticks += 3 * _TICKS_PER_ITEM * self._size
