from anycast_protect.testing import MethodConformance


class TestShortest(MethodConformance):
    method = "shortest"
