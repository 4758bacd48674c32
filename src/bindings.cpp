// The only file that knows R. It converts values and does no inference. Positions count from 1 on
// the R side, and R has checked every argument.
#include <Rcpp.h>

#include "fit.h"

namespace {

using Rcpp::_;
using vsbt::count_of;

template <typename Value>
std::optional<Value> read_optional(SEXP value) {
  return Rf_isNull(value) == TRUE ? std::nullopt : std::optional<Value>(Rcpp::as<Value>(value));
}

// Any numbers, laid out by column in `rows` rows. NULL has no columns.
vsbt::Matrix read_matrix(SEXP value, int rows) {
  if (Rf_isNull(value) == TRUE) return vsbt::Matrix::Zero(rows, 0);
  const Rcpp::NumericVector numbers(value);
  return Eigen::Map<const vsbt::Matrix>(numbers.begin(), rows, numbers.size() / rows);
}

vsbt::Column read_column(SEXP value) {
  if (Rf_isNull(value) == TRUE) return {};
  const Rcpp::NumericVector numbers(value);
  return Eigen::Map<const vsbt::Column>(numbers.begin(), numbers.size());
}

void read_prior(const Rcpp::List& prior, vsbt::Settings& settings) {
  vsbt::RegimePrior& regime = settings.regime_prior;
  regime.mean = read_column(prior["coefficient_mean"]);
  const SEXP precision = prior["coefficient_precision"];
  if (Rf_isNull(precision) == FALSE) regime.precision = read_matrix(precision, Rf_nrows(precision));
  regime.shape = read_optional<double>(prior["noise_shape"]);
  regime.rate = read_optional<double>(prior["noise_rate"]);

  vsbt::TreePrior& tree = settings.tree_prior;
  tree.split_probability = Rcpp::as<std::vector<double>>(prior["split_probability"]);
  tree.concentration = Rcpp::as<std::vector<double>>(prior["concentration"]);
  const vsbt::Matrix means = read_matrix(prior["gate_mean"], 2);
  for (int s = 0; s < means.cols(); ++s) tree.gate_mean.emplace_back(means.col(s));
  const vsbt::Matrix precisions = read_matrix(prior["gate_precision"], 4);
  for (int s = 0; s < precisions.cols(); ++s) {
    tree.gate_precision.emplace_back(Eigen::Map<const Eigen::Matrix2d>(precisions.col(s).data()));
  }
}

vsbt::Settings read_settings(const Rcpp::List& given) {
  vsbt::Settings settings;
  settings.order = read_optional<int>(given["order"]);
  settings.trend = read_optional<bool>(given["trend"]);
  settings.student = read_optional<bool>(given["student"]);
  settings.periods = Rcpp::as<std::vector<double>>(given["periods"]);
  settings.keep_periods = given["keep_periods"];
  settings.guess_periods = given["guess_periods"];
  settings.min_length = given["min_length"];
  settings.max_depth = given["max_depth"];
  settings.max_regimes = given["max_regimes"];
  settings.band = given["band"];
  settings.max_iterations = given["max_iterations"];
  settings.tolerance = given["tolerance"];
  const SEXP start = given["start"];
  if (TYPEOF(start) != STRSXP) {
    settings.start = vsbt::Start::kGiven;
    settings.start_cuts = Rcpp::as<std::vector<int>>(start);
  } else if (Rcpp::as<std::string>(start) == "greedy") {
    settings.start = vsbt::Start::kGreedy;
  }
  read_prior(given["prior"], settings);
  return settings;
}

template <typename Dense>
Rcpp::NumericVector numbers(const Dense& values) {
  return {values.data(), values.data() + values.size()};
}

Rcpp::NumericMatrix matrix(const vsbt::Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()), values.data()};
}

// An R vector of `type` with what `get` makes of each item.
template <int type, typename Items, typename Get>
Rcpp::Vector<type> each(const Items& items, Get get) {
  Rcpp::Vector<type> values(count_of(items));
  for (int i = 0; i < count_of(items); ++i) values[i] = get(items[i]);
  return values;
}

int from_one(int index) { return index < 0 ? NA_INTEGER : index + 1; }

Rcpp::List write_regime(const vsbt::GaussGamma& regime) {
  return Rcpp::List::create(_["mean"] = numbers(regime.mean),
                            _["precision"] = matrix(regime.precision),
                            _["whitening"] = matrix(regime.whitening), _["shape"] = regime.shape,
                            _["rate"] = regime.rate);
}

Rcpp::List write_assignment(const std::vector<vsbt::NodeBelief>& beliefs) {
  std::vector<int> node;
  std::vector<int> regime;
  std::vector<double> probability;
  for (int s = 0; s < count_of(beliefs); ++s) {
    for (int i = 0; i < count_of(beliefs[s].regimes); ++i) {
      if (beliefs[s].assignment[i] < 1e-16) continue;
      node.push_back(s + 1);
      regime.push_back(beliefs[s].regimes[i] + 1);
      probability.push_back(beliefs[s].assignment[i]);
    }
  }
  return Rcpp::List::create(_["node"] = node, _["regime"] = regime, _["probability"] = probability);
}

Rcpp::List write_variational(const vsbt::Variational& fit) {
  const vsbt::Tree& tree = fit.tree();
  Rcpp::List routing(count_of(tree));
  vsbt::Matrix gates = vsbt::Matrix::Constant(count_of(tree), 5, NA_REAL);
  for (int s = 0; s < count_of(tree); ++s) {
    if (!tree[s].gate_prior) continue;
    routing[s] = numbers(fit.routing().band_turns(s));
    const auto& [mean, precision] = fit.routing().gate(s).posterior();
    gates.row(s) << mean[0], mean[1], precision(0, 0), precision(0, 1), precision(1, 1);
  }
  return Rcpp::List::create(
      _["left"] = each<INTSXP>(tree, [](const auto& node) { return from_one(node.left); }),
      _["before_band"] = each<INTSXP>(tree, [](const auto& node) { return node.band_begin; }),
      _["routing"] = routing,
      _["gate_origin"] = each<REALSXP>(tree, [](const auto& node) { return node.origin; }),
      _["gate_mean"] = matrix(gates.leftCols(2)), _["gate_precision"] = matrix(gates.rightCols(3)),
      _["split_probability"] =
          each<REALSXP>(fit.beliefs(), [](const auto& belief) { return belief.split; }),
      _["assignment"] = write_assignment(fit.beliefs()),
      _["map_leaf"] = vsbt::most_probable_leaves(fit),
      _["regimes"] = each<VECSXP>(fit.regimes(), write_regime),
      _["concentration"] = numbers(fit.concentration()));
}

Rcpp::List write_map_tree(const std::vector<vsbt::MapNode>& nodes) {
  const auto column = [&nodes](auto get) { return each<INTSXP>(nodes, get); };
  return Rcpp::List::create(
      _["source"] = column([](const auto& node) { return from_one(node.source); }),
      _["parent"] = column([](const auto& node) { return from_one(node.parent); }),
      _["depth"] = column([](const auto& node) { return node.depth; }),
      _["start"] = column([](const auto& node) { return from_one(node.begin); }),
      _["end"] = column([](const auto& node) { return node.end; }),
      _["split"] = column([](const auto& node) { return from_one(node.cut - 1); }),
      _["regime"] = column([](const auto& node) { return from_one(node.regime); }));
}

Rcpp::List write_changes(const std::vector<vsbt::ChangePosterior>& changes) {
  return Rcpp::List::create(
      _["probability"] = each<REALSXP>(changes, [](const auto& one) { return one.existence; }),
      _["first"] = each<INTSXP>(changes, [](const auto& one) { return one.first; }),
      _["mass"] = each<VECSXP>(changes, [](const auto& one) { return numbers(one.mass); }));
}

Rcpp::List write_season(const vsbt::Choice& choice) {
  const std::vector<vsbt::Harmonic> waves = choice.season.kept();
  const auto column = [&waves](auto get) { return each<REALSXP>(waves, get); };
  return Rcpp::List::create(
      _["period"] = column([](const auto& wave) { return wave.period; }),
      _["frequency"] = column([](const auto& wave) { return wave.frequency(); }),
      _["cosine"] = column([](const auto& wave) { return wave.amplitude.real(); }),
      _["sine"] = column([](const auto& wave) { return -wave.amplitude.imag(); }),
      _["variance"] = column([](const auto& wave) { return wave.variance; }),
      _["regime_periods"] = choice.regime_periods);
}

// What a forecast starts from: the last observed row, and the lags that the next row sees.
Rcpp::List write_outlook(const vsbt::Fit& fit) {
  const vsbt::Design& design = fit.choice.candidate.model->design;
  int end = design.rows();
  while (end > design.first_scored() && !design.series().observed[end - 1]) --end;
  const int order = design.terms().order;
  return Rcpp::List::create(
      _["row"] = end, _["lags"] = numbers(design.lags().segment(end - order, order)),
      _["probability"] =
          each<REALSXP>(fit.last_regimes, [](const auto& one) { return one.probability; }),
      _["regimes"] = each<VECSXP>(fit.last_regimes,
                                  [](const auto& one) { return write_regime(one.posterior); }));
}

Rcpp::List write_fit(const vsbt::Fit& fit) {
  const vsbt::Design& design = fit.choice.candidate.model->design;
  const vsbt::Terms& terms = design.terms();
  Rcpp::RObject weights;
  if (terms.student) weights = numbers(design.weighting().weight);
  return Rcpp::List::create(
      _["order"] = terms.order, _["trend"] = terms.trend, _["df"] = design.weighting().df,
      _["season"] = write_season(fit.choice), _["score"] = fit.choice.score(),
      _["bounds"] = fit.variational->bounds(), _["converged"] = fit.variational->converged(),
      _["variational"] = write_variational(*fit.variational),
      _["tree"] = write_map_tree(fit.map_tree),
      _["changes"] = write_changes(fit.uncertainty.changes),
      _["probability"] = numbers(fit.uncertainty.probability),
      _["no_change_probability"] = fit.uncertainty.no_change,
      _["fitted"] = numbers(vsbt::fitted_values(fit)), _["weights"] = weights,
      _["jumps"] = each<INTSXP>(design.series().jumps, [](const auto& jump) { return jump.row; }),
      _["outlook"] = write_outlook(fit));
}

}  // namespace

// `report` is an R function of the share that is done.
// [[Rcpp::export(rng = false)]]
Rcpp::List engine_fit(const Rcpp::List& data, const Rcpp::List& options,
                      const Rcpp::Function& report) {
  // Both calls leave by a C++ exception, so an interrupt frees everything.
  vsbt::Monitor monitor([&report](double share) {
    Rcpp::checkUserInterrupt();
    report(share);
  });
  const vsbt::Settings settings = read_settings(options);
  vsbt::Column values = read_column(data["value"]);
  const int rows = count_of(values);
  vsbt::Series series(std::move(values), read_column(data["time"]),
                      read_matrix(data["regressors"], rows));
  const auto method = Rcpp::as<std::string>(options["method"]);
  if (method == "search")
    return write_fit(vsbt::fit_by_search(std::move(series), settings, monitor));
  return write_fit(vsbt::fit_as_paper(std::move(series), settings, method == "variable", monitor));
}
