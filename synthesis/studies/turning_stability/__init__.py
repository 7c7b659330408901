"""Chatter in turning, and the two remedies that Zaloga, Shapoval and Kolesnyk tried."""
