"""The built-in order of turns, and which techniques each preset switches on."""

from collections.abc import Mapping
from typing import NamedTuple

_CHEAP = "(unit,pure,eq,subsume,strengthen,bce,ble)*"

#: A third party's techniques take the place of `{plugins}`, each followed by a comma.
SCHEDULE = (
    f"(unit,pure,eq,move,gates)*,refine,((({_CHEAP},gates,ve)*,sat,{{plugins}}"
    "probe,vivify,hte,cce,hbce,eur,qrate,qratu)*,exp)*,refine"
)


class Preset(NamedTuple):
    techniques: str
    #: Bounds that differ from the techniques' defaults.
    bounds: Mapping[str, int] = {}


_BLOQQER = "unit pure subsume strengthen bce cce hte hbce ble eq ve exp"

PRESETS = {
    "default": Preset(f"{_BLOQQER} qrate qratu eur gates move probe vivify sat refine"),
    "bloqqer": Preset(_BLOQQER),
    "qratpre": Preset("bce ble qrate qratu"),
    "light": Preset("unit pure eq subsume strengthen bce ble"),
}
