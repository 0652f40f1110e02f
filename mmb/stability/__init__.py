"""How far to trust an answer, and answers for many targets at once."""

from mmb.stability.many import learn_many
from mmb.stability.resampling import Bootstrap, bootstrap
from mmb.stability.strength import EdgeStrength, edge_strengths
from mmb.stability.sweep import ALPHAS, Sweep, sweep_alpha

__all__ = [
    "ALPHAS",
    "Bootstrap",
    "EdgeStrength",
    "Sweep",
    "bootstrap",
    "edge_strengths",
    "learn_many",
    "sweep_alpha",
]
