"""The analytic engine: from what a design asks for to its sizes and operating characteristics."""
