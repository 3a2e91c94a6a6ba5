"""The built-in order of invocations, and which techniques each preset switches on."""

from collections.abc import Mapping
from typing import NamedTuple

_GATES = "(unit,pure,eq,move,gates)*"
_LIGHT = "(unit,pure,eq,subsume,strengthen,bce,ble)*"
_CHEAP = f"({_LIGHT},gates,ve)*"
_DEAR = "sat,probe,vivify,hte,cce,hbce,eur,qrate,qratu"
# bloqqer's order: where gates stay as they are, other variables can be eliminated.
_WITHOUT_GATES = f"[((({_LIGHT},ve)*,hte,cce)*,exp)*,exp-share=100,exp-slack=10000,hte-steps=20]"
# Careful simplification between expansions is wasted if a SAT call is about to end the matter.
_FULL_EXPANSION = (
    f"[({_LIGHT},ve)*,(exp,unit,pure,eq,subsume,ve)*,sat,universals=12,ticks=80000000,"
    "exp-excess=1000000,exp-share=100,exp-growth=0,exp-slack=100000]"
)
# CEGAR builds its candidates from the gates, which elimination blurs.
_EARLY_CEGAR = "[refine,refine-keep=0,ticks=120000000,lead=8000000,pace=100]"
_OPENING = f"{_WITHOUT_GATES},{_FULL_EXPANSION},inward,{_GATES},{_EARLY_CEGAR}"

#: Third parties' techniques take the place of `{plugins}`, each followed by a comma.
SCHEDULE = f"{_OPENING},(({_CHEAP},{{plugins}}{_DEAR})*,exp)*,bdd,refine"
#: A circuit's gates are all whole and in order, which is what CEGAR builds its candidates from.
#: On a circuit of more clauses, the search for gates would take longer than its first try.
CIRCUIT_CLAUSES = 20_000
CIRCUIT_SCHEDULE = f"[refine,refine-keep=0,ticks=120000000,lead=120000000],{SCHEDULE}"


class Preset(NamedTuple):
    techniques: str
    #: Bounds that differ from the techniques' defaults.
    bounds: Mapping[str, int] = {}
    #: A factor on the budgets of ticks.
    effort: float = 1
    #: Whether the built-in attempts run.
    attempts: bool = False


_CLASSIC = "unit pure subsume strengthen bce cce hte ble eq ve exp"

PRESETS = {
    # After `cce`, `hbce` finds too little to pay. `inward` helps a solver as often as it hurts.
    "default": Preset(
        f"{_CLASSIC} qrate qratu eur gates move probe vivify sat bdd refine", attempts=True
    ),
    # `cce` finds what a long propagation in `hte` or `hbce` would, so theirs are short.
    "bloqqer": Preset(
        f"{_CLASSIC} hbce",
        {"exp-share": 100, "exp-slack": 10000, "hte-steps": 20, "hbce-steps": 20},
        effort=0.5,
    ),
    "qratpre": Preset("bce ble qrate qratu", effort=10),
    "light": Preset("unit pure eq subsume strengthen bce ble"),
}
