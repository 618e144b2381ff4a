"""The What-if page's tabs on chance: the stress test, and playing the weeks forward."""
