"""How a hydraulic ram rings on its oil after a sudden load, and how soon it settles."""
