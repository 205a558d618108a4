"""The evaluator: it drives a route leg by leg and prices its day. Only it says what a rule about time means."""
