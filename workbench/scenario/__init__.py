"""From the text of a file to the designs that it asks for. It knows no statistics."""
