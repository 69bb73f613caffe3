"""Reinforced-concrete sections: their geometry, and their moment–curvature analysis."""
