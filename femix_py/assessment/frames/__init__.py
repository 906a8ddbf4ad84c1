"""What a frame's result says: storeys, members, and the loads that were applied."""
