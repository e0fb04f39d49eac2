"""One cell as a number or a unit, and the rules of daylight saving."""
