"""Reading QCIR: its variables' names, and what to say about its faults."""

from array import array
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import islice

from qbfpre.core.naming import Gates, Naming
from qbfpre.errors import InputError, printable
from qbfpre.formats import text
from qbfpre.formats.parse_result import ParseResult
from qbfpre.formats.qcir.netlist import CircuitFault, Netlist
from qbfpre.formats.qcir.prenexing import Prenexer
from qbfpre.formats.qcir.statements import StatementReader
from qbfpre.formats.qcir.survey import Survey
from qbfpre.formula import from_flat

#: Stored traces refer to this encoding. A change to it needs a new number, and a way to ask for it.
ENCODING = 1
_MOST_UNDECLARED = 5  # to name


def read_qcir(chunks: Iterator[bytes], name: str, origin: Hashable) -> ParseResult:
    statements = StatementReader()
    netlist = statements.netlist
    try:
        for piece in text.whole_lines(chunks, name, at_returns=True):
            statements.feed(piece)
        if not netlist.output:
            raise CircuitFault(statements.last_line(), "the circuit has no `output(…)`")
        survey = Survey(netlist)
        prenexer = Prenexer(netlist, survey)
        arrays = prenexer.run()
        naming = _naming(netlist, prenexer)
    except CircuitFault as fault:
        place = f"{name}:{fault.line}" if fault.line else name
        raise InputError(f"{place}: {printable(fault)}") from None
    comments = [f"QCIR, in qbfpre's encoding {ENCODING}"]
    comments += (f"{number} {spelling}" for number, spelling in naming.names.items())
    faults = list(map(printable, _faults(statements, survey, prenexer.undeclared)))
    return ParseResult(from_flat(arrays, comments, origin, naming), name, faults)


def _naming(netlist: Netlist, prenexer: Prenexer) -> Naming:
    """Where a name stands for several variables, the later ones get `#2`, `#3` and so on."""
    names, uses = {}, Counter[int]()
    for number, symbol in (prenexer.own | prenexer.bound).items():
        spelling = netlist.symbols.spelling(symbol)
        if not spelling.isprintable() or not (spelling[0].isascii() or spelling[0].isalnum()):
            line = netlist.first_line(symbol)
            raise CircuitFault(line, f"{netlist.shown(symbol)} cannot name a variable")
        uses[symbol] += 1
        names[number] = spelling if uses[symbol] == 1 else f"{spelling}#{uses[symbol]}"
    spellings, ends = netlist.symbols.text()
    tables = (prenexer.gates, prenexer.gate_symbols, ends)
    numbers, symbols, offsets = (array("i", bytes(memoryview(table))) for table in tables)
    return Naming(names, frozenset(prenexer.own), Gates(numbers, symbols, offsets, spellings))


def _faults(
    statements: StatementReader, survey: Survey, undeclared: dict[int, int]
) -> Iterator[str]:
    netlist = statements.netlist
    if count := statements.redefinitions:
        yield (
            f"line {statements.redefined_at} defines gate {netlist.shown(statements.redefined)}"
            f" again, differently ({count} lines do so); the last definition holds"
        )
    if survey.clash:
        yield f"{netlist.shown(survey.clash)} is quantified and also a gate; the gate holds"
    for symbol, line in islice(undeclared.items(), _MOST_UNDECLARED):
        yield (
            f"line {line} uses {netlist.shown(symbol)}, which is neither declared nor defined;"
            " it counts as a free variable"
        )
    if len(undeclared) > _MOST_UNDECLARED:
        yield f"{len(undeclared) - _MOST_UNDECLARED} more names are neither declared nor defined"
    output = netlist.output >> 1
    if not netlist.gate(output) and output not in netlist.declared:
        yield f"the output {netlist.shown(output)} is never defined; the file may be cut off"
