"""Systems and plans as plain data, with the errors and limits that all layers share."""
