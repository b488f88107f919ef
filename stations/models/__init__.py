from stations.models import areas, protected, sites

__all__ = ["areas", "protected", "sites"]
