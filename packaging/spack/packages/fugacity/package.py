"""The Spack recipe. docs/installation.md says how to use it."""

from spack.package import CMakePackage, CudaPackage, conflicts, depends_on, license, variant, version


class Fugacity(CMakePackage, CudaPackage):
    """Lattice QCD at finite temperature and density, on CUDA GPUs and SIMD CPUs."""

    license("MIT")
    version("main")

    variant("mpi", default=True, description="Share the work among MPI ranks")
    variant("gnuplot", default=True, description="Draw the figures of reports")

    depends_on("cmake@3.22:", type="build")
    depends_on("boost", type="build")
    depends_on("cli11@2.1:", type="build")
    depends_on("eigen@3.4:", type="build")
    depends_on("nlohmann-json@3.10:", type="build")
    depends_on("xxhash", type="build")
    depends_on("fmt@9: +pic")
    depends_on("hdf5@1.10.7: ~mpi")
    depends_on("tomlplusplus@3.3:")
    depends_on("zlib-api")
    depends_on("cuda@12:", when="+cuda")
    depends_on("mpi", when="+mpi")
    depends_on("gnuplot@5:", type="run", when="+gnuplot")

    conflicts("%gcc@:10")
    conflicts("%clang@:13")
    conflicts("cuda_arch=none", when="+cuda", msg="name the GPUs, such as cuda_arch=80")

    def cmake_args(self) -> list[str]:
        options = [
            self.define_from_variant("FUGACITY_CUDA", "cuda"),
            self.define_from_variant("FUGACITY_MPI", "mpi"),
            self.define("FUGACITY_TESTS", False),
        ]
        if self.spec.satisfies("+cuda"):
            options.append(self.define("CMAKE_CUDA_ARCHITECTURES", self.spec.variants["cuda_arch"].value))
        return options
