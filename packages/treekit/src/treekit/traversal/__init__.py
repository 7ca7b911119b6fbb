"""Visitors and transformers, for trees and typed ASTs alike."""
