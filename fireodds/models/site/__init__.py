"""The risk around an industrial site: releases, their effects, the harm they do, and the sums over weather and
people."""
