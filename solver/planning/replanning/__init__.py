"""From one day's case to the next: rolling, the record, news from the fleet, and the comparison."""
