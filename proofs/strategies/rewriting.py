"""The program that `shrinking.py` starts: logic optimization by aigverse.

It is called as `proofs/sat/child.py` is. It reads the counts of inputs and outputs, the outputs'
signals, and two signals for each gate; and writes the same without the counts. Node 1 is true.
Each pass replaces a gate by a function of gates that it read before, so no output gains an input.
"""

import os
import sys
from array import array

_MOST_ROUNDS = 6
_LEAST_GAIN = 0.03  # of the gates, for another round
_WORK = 100_000  # gates of all rounds together, after which none is started


def _optimized(request: "array[int]") -> "array[int]":
    from aigverse import algorithms
    from aigverse.networks import Aig, AigSignal

    inputs, outputs = request[:2]
    network = Aig()
    signals = [network.get_constant(True)] * 2 + [network.create_pi() for _ in range(inputs)]
    pairs = request[2 + outputs :]
    for left, right in zip(pairs[::2], pairs[1::2], strict=True):
        signals.append(network.create_and(*(signals[k >> 1] ^ bool(k & 1) for k in (left, right))))
    for k in request[2 : 2 + outputs]:
        network.create_po(signals[k >> 1] ^ bool(k & 1))
    work = 0
    for _ in range(_MOST_ROUNDS):
        before = network.num_gates
        for step in (
            algorithms.aig_resubstitution,
            algorithms.sop_refactoring,
            algorithms.aig_cut_rewriting,
        ):
            result = step(network)
            if result is not None and result.num_gates <= network.num_gates:
                network = result
        work += before
        if network.num_gates >= (1 - _LEAST_GAIN) * before or work > _WORK:
            break
    network = algorithms.cleanup_dangling(network)

    def number(signal: AigSignal) -> int:
        return 2 * signal.index + 2 + (signal.complement ^ (signal.index == 0))

    reply = array("i", map(number, network.pos()))
    for gate in network.gates():
        reply.extend(map(number, network.fanins(gate)))
    return reply


if __name__ == "__main__":
    sys.path += sys.argv[3:]
    from proofs.sat.child import received

    sys.stdout.buffer.write(_optimized(received()))
    sys.stdout.flush()
    os._exit(0)
