#include "host/output/provenance/bibliography.hpp"

#include <fmt/format.h>

#include <map>

#include "host/provenance/commit.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

/// An article, or without a journal a preprint or other work. A field is empty unless a source at hand has given it.
struct Publication {
  std::string author{}, title{};
  std::string journal{}, volume{}, first_page{}, year{};
  std::string eprint{}, doi{};
  std::string howpublished{};
};

std::string version_note() {
  const std::string commit = program_commit();
  return "Version " + program_version() + (commit == "unknown" ? "" : ", commit " + commit);
}

const std::map<std::string, Publication, std::less<>>& sources() {
  static const std::map<std::string, Publication, std::less<>> all{
      {"fugacity",
       {.author = "{The fugacity authors}",
        .title = "fugacity: Lattice QCD at finite temperature and density",
        .howpublished = version_note()}},
      {"Ejiri2010",
       {"Ejiri, S. and Maezawa, Y. and Ukita, N. and Aoki, S. and Hatsuda, T. and Ishii, N. and Kanaya, K. and Umeda, "
        "T.",
        "Equation of State and Heavy-Quark Free Energy at Finite Temperature and Density in Two Flavor Lattice QCD "
        "with Wilson Quark Action",
        "Phys. Rev. D", "82", "014508", "2010", "0909.2121"}},

      // Actions.
      {"Wilson1974",
       {"Wilson, K. G.", "Confinement of quarks", "Phys. Rev. D", "10", "2445", "1974", "",
        "10.1103/PhysRevD.10.2445"}},
      {"Iwasaki1983",
       {.author = "Iwasaki, Y.",
        .title = "Renormalization group analysis of lattice theories and improved lattice action. II. Four-dimensional "
                 "non-abelian SU(N) gauge model",
        .year = "1983",
        .eprint = "1111.7054",
        .howpublished = "UTHEP-118, arXiv:1111.7054"}},
      {"Luscher1985",
       {R"(L{\"u}scher, M. and Weisz, P.)", "On-shell improved lattice gauge theories", "Commun. Math. Phys.", "97",
        "59", "1985"}},
      {"Takaishi1996",
       {"Takaishi, T.", "Heavy quark potential and effective actions on blocked configurations", "Phys. Rev. D", "54",
        "1050", "1996"}},
      {"Lepage1993",
       {"Lepage, G. P. and Mackenzie, P. B.", "On the viability of lattice perturbation theory", "Phys. Rev. D", "48",
        "2250", "1993", "hep-lat/9209022"}},
      {"Sheikholeslami1985",
       {"Sheikholeslami, B. and Wohlert, R.", "Improved continuum limit lattice action for QCD with Wilson fermions",
        "Nucl. Phys. B", "259", "572", "1985", "", "10.1016/0550-3213(85)90002-1"}},
      {"Morningstar2004",
       {"Morningstar, C. and Peardon, M. J.", "Analytic smearing of SU(3) link variables in lattice QCD",
        "Phys. Rev. D", "69", "054501", "2004", "hep-lat/0311018", "10.1103/PhysRevD.69.054501"}},

      // Markov chains.
      {"Duane1987",
       {"Duane, S. and Kennedy, A. D. and Pendleton, B. J. and Roweth, D.", "Hybrid Monte Carlo", "Phys. Lett. B",
        "195", "216", "1987", "", "10.1016/0370-2693(87)91197-X"}},
      {"Sexton1992",
       {"Sexton, J. C. and Weingarten, D. H.", "Hamiltonian evolution for the hybrid Monte Carlo algorithm",
        "Nucl. Phys. B", "380", "665", "1992"}},
      {"Omelyan2003",
       {"Omelyan, I. P. and Mryglod, I. M. and Folk, R.",
        "Symplectic analytically integrable decomposition algorithms: classification, derivation, and application to "
        "molecular dynamics, quantum and celestial mechanics simulations",
        "Comput. Phys. Commun.", "151", "272", "2003", "", "10.1016/S0010-4655(02)00754-3"}},
      {"Chin1997",
       {"Chin, S. A.", "Symplectic integrators from composite operator factorizations", "Phys. Lett. A", "226", "344",
        "1997", "", "10.1016/S0375-9601(97)00003-0"}},
      {"Yin2011",
       {.author = "Yin and Mawhinney, R. D.",
        .title =
            R"(Improving DWF Simulations: the Force Gradient Integrator and the M{\"o}bius Accelerated DWF Solver)",
        .year = "2011",
        .eprint = "1111.5059",
        .howpublished = "arXiv:1111.5059"}},
      {"Hasenbusch2001",
       {"Hasenbusch, M.", "Speeding up the Hybrid-Monte-Carlo algorithm for dynamical fermions", "Phys. Lett. B", "519",
        "177", "2001", "hep-lat/0107019"}},
      {"Clark2007",
       {"Clark, M. A. and Kennedy, A. D.",
        "Accelerating dynamical fermion computations using the rational hybrid Monte Carlo (RHMC) algorithm with "
        "multiple pseudofermion fields",
        "Phys. Rev. Lett.", "98", "051601", "2007", "hep-lat/0608015", "10.1103/PhysRevLett.98.051601"}},
      {"Jegerlehner1996",
       {.author = "Jegerlehner, B.",
        .title = "Krylov space solvers for shifted linear systems",
        .year = "1996",
        .eprint = "hep-lat/9612014",
        .howpublished = "arXiv:hep-lat/9612014"}},
      {"Cabibbo1982",
       {"Cabibbo, N. and Marinari, E.",
        "A new method for updating SU(N) matrices in computer simulations of gauge theories", "Phys. Lett. B", "119",
        "387", "1982"}},
      {"Kennedy1985",
       {"Kennedy, A. D. and Pendleton, B. J.",
        "Improved heatbath method for Monte Carlo calculations in lattice gauge theories", "Phys. Lett. B", "156",
        "393", "1985"}},
      {"Brown1987",
       {"Brown, F. R. and Woch, T. J.",
        "Overrelaxed heat-bath and Metropolis algorithms for accelerating pure gauge Monte Carlo calculations",
        "Phys. Rev. Lett.", "58", "2394", "1987"}},
      {"Salmon2011",
       {.author = "Salmon, J. K. and Moraes, M. A. and Dror, R. O. and Shaw, D. E.",
        .title = "Parallel random numbers: as easy as 1, 2, 3",
        .year = "2011",
        .doi = "10.1145/2063384.2063405",
        .howpublished = "Proceedings of 2011 International Conference for High Performance Computing, Networking, "
                        "Storage and Analysis"}},

      // Measurements.
      {"Foley2005",
       {"Foley, J. and Juge, K. J. and O'Cais, A. and Peardon, M. and Ryan, S. M. and Skullerud, J.-I.",
        "Practical all-to-all propagators for lattice QCD", "Comput. Phys. Commun.", "172", "145", "2005",
        "hep-lat/0505023", "10.1016/j.cpc.2005.06.008"}},
      {"Stathopoulos2013",
       {"Stathopoulos, A. and Laeuchli, J. and Orginos, K.",
        "Hierarchical Probing for Estimating the Trace of the Matrix Inverse on Toroidal Lattices",
        "SIAM J. Sci. Comput.", "35", "S299", "2013", "1302.4018", "10.1137/120881452"}},
      {"Bali2010",
       {"Bali, G. S. and Collins, S. and Schafer, A.",
        "Effective noise reduction techniques for disconnected loops in Lattice QCD", "Comput. Phys. Commun.", "181",
        "1570", "2010", "0910.3970", "10.1016/j.cpc.2010.05.008"}},
      {"Mandula1990",
       {"Mandula, J. E. and Ogilvie, M.", "Efficient gauge fixing via overrelaxation", "Phys. Lett. B", "248", "156",
        "1990", "", "10.1016/0370-2693(90)90031-Z"}},
      {"Luscher2010",
       {R"(L{\"u}scher, M.)", "Properties and uses of the Wilson flow in lattice QCD", "JHEP", "08", "071", "2010",
        "1006.4518", "10.1007/JHEP08(2010)071"}},

      // Analysis and data.
      {"Borsanyi2012",
       {R"(Bors{\'a}nyi, S. and others)", "High-precision scale setting in lattice QCD", "JHEP", "09", "010", "2012",
        "1203.4469", "10.1007/JHEP09(2012)010"}},
      {"Sommer1994",
       {"Sommer, R.",
        R"(A new way to set the energy scale in lattice gauge theories and its applications to the static force and )"
        R"($\alpha_s$ in SU(2) Yang-Mills theory)",
        "Nucl. Phys. B", "411", "839", "1994", "hep-lat/9310022"}},
      {"Allton2002",
       {"Allton, C. R. and others", "The QCD thermal phase transition in the presence of a small chemical potential",
        "Phys. Rev. D", "66", "074507", "2002", "hep-lat/0204010", "10.1103/PhysRevD.66.074507"}},
      {"deForcrand2002",
       {"de Forcrand, P. and Philipsen, O.",
        "The QCD phase diagram for small densities from imaginary chemical potential", "Nucl. Phys. B", "642", "290",
        "2002", "hep-lat/0205016", "10.1016/S0550-3213(02)00626-0"}},
      {"DElia2003",
       {"D'Elia, M. and Lombardo, M.-P.", "Finite density QCD via imaginary chemical potential", "Phys. Rev. D", "67",
        "014505", "2003", "hep-lat/0209146", "10.1103/PhysRevD.67.014505"}},
      {"Borsanyi2021",
       {.author = R"(Bors{\'a}nyi, S. and others)",
        .year = "2021",
        .eprint = "2102.06660",
        .howpublished = "arXiv:2102.06660"}},
      {"Boyd1996",
       {R"(Boyd, G. and Engels, J. and Karsch, F. and Laermann, E. and Legeland, C. and L{\"u}tgemeier, M. and )"
        "Petersson, B.",
        "Thermodynamics of SU(3) lattice gauge theory", "Nucl. Phys. B", "469", "419", "1996", "hep-lat/9602007",
        "10.1016/0550-3213(96)00170-8"}},
      {"Wolff2004",
       {"Wolff, U.", "Monte Carlo errors with less errors", "Comput. Phys. Commun.", "156", "143", "2004",
        "hep-lat/0306017"}},
      {"PDG2026",
       {.author = "{Particle Data Group}",
        .year = "2026",
        .howpublished = "Table of particles, as distributed in the Python package particle 1.1.0"}}};
  return all;
}

}  // namespace

std::string bibtex_of(std::span<const std::string> keys) {
  std::string text;
  for (const std::string& key : keys) {
    const Publication& source = sources().at(key);
    text += fmt::format("{}@{}{{{},\n", text.empty() ? "" : "\n", source.journal.empty() ? "misc" : "article", key);
    // Inner braces keep the capitals of a title in every style.
    for (const auto& [name, value] : {std::pair<const char*, std::string>{"author", source.author},
                                      {"title", source.title.empty() ? "" : '{' + source.title + '}'},
                                      {"journal", source.journal},
                                      {"volume", source.volume},
                                      {"pages", source.first_page},
                                      {"howpublished", source.howpublished},
                                      {"year", source.year},
                                      {"eprint", source.eprint},
                                      {"archivePrefix", source.eprint.empty() ? "" : "arXiv"},
                                      {"doi", source.doi}}) {
      if (!value.empty()) text += fmt::format("  {} = {{{}}},\n", name, value);
    }
    text += "}\n";
  }
  return text;
}

bool is_source(std::string_view key) { return sources().contains(key); }

}  // namespace fugacity
