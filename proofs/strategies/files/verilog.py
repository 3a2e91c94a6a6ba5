"""A strategy as a structural Verilog module."""

from collections.abc import Mapping
from urllib.parse import quote

from proofs.circuit import TRUE
from proofs.strategies import aig
from proofs.strategies.functions import Functions

# An escaped identifier may hold any printable ASCII. But some tools look for comments, strings and
# macros before they look for identifiers, so the signs that open those are spelled out as well.
_KEPT = "!#$&'+-.:<=>?@[]^_{|}~"


def identifier(symbol: str) -> str:
    """Always escaped, since a name may be a numeral or a keyword. A space ends it."""
    # ABC takes this one name for the keyword even so.
    return "\\%77ire " if symbol == "wire" else f"\\{quote(symbol, safe=_KEPT)} "


def verilog(functions: Functions, symbols: Mapping[int, str]) -> bytes:
    inputs = [identifier(symbols[variable]) for variable in functions.inputs]
    outputs = [identifier(symbols[variable]) for variable in functions.outputs]
    stem = _unused_stem({symbols[v] for v in (*functions.inputs, *functions.outputs)})
    wires = [f"{stem}{index}" for index in range(functions.gate_count())]
    names = [""] * aig.FIRST + inputs + wires

    def term(signal: int) -> str:
        if signal >> 1 == TRUE >> 1:
            return f"1'b{int(signal == TRUE)}"
        return "~" * (signal & 1) + names[signal >> 1]

    ports = ",".join(f"\n    {port}" for port in inputs + outputs)
    lines = [f"module {'herbrand' if functions.universal_wins else 'skolem'} ({ports});"]
    for kind, declared in (("input", inputs), ("output", outputs), ("wire", wires)):
        lines += (f"  {kind} {name};" for name in declared)
    for gate, left, right in aig.gates(functions.circuit):
        lines.append(f"  assign {term(gate)} = {term(left)} & {term(right)};")
    for output, signal in zip(outputs, functions.outputs.values(), strict=True):
        lines.append(f"  assign {output}= {term(signal)};")
    return "\n".join([*lines, "endmodule\n"]).encode()


def _unused_stem(symbols: set[str]) -> str:
    """`\\g1 ` and `g1` are the same identifier."""
    stem, taken = "g", {symbol.rstrip("0123456789") for symbol in symbols}
    while stem in taken:
        stem += "_"
    return stem
