"""The playground: a user's own density and sampler, under the course's three sliders."""
