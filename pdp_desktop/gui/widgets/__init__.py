"""Small parts that every part of the window uses: actions, labels, dialogs and the theme."""
