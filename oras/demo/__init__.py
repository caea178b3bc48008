"""The demo: four invented communities with six example sellers, such as a newcomer and a cheat."""
