"""The oil film between a pump's plunger and its bore (Tokar and Oganesyan, 1974)."""
