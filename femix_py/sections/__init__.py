"""Moment–curvature and N–M analyses of one section."""
