import Rules.Adequacy
import Rules.Paths
import Rules.Pivots
import Rules.Propagation
