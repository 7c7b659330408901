"""What a mechanism is: bodies, and the elements that join, drive and load them."""
