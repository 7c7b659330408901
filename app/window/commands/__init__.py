"""The menus, the bars and the shortcuts."""
