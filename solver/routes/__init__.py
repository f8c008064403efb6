"""The route model: each ship sails one of its routes, and each cargo is on one route or left out."""
