"""What every part of the window is built from: its look, dialogs and editors."""
