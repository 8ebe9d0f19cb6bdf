"""Styled lines, colours and the widgets that panes and dialogs are drawn on."""
