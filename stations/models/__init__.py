from stations.models import areas, borders, protected, sites

__all__ = ["areas", "borders", "protected", "sites"]
