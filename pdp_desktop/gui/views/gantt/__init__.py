"""The Gantt charts, by ship and by site."""
