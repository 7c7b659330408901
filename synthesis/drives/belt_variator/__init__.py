"""The belt variator (Yudovskii, 1990): one belt, wound from reel to reel."""
