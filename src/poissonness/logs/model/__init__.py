"""One model of a log, which every command uses: its calendar, rates and variability."""
