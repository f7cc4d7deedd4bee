"""Finding a sweep's labels, trees and hints. Nothing here is trusted."""
