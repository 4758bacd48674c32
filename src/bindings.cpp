// The only file that knows R. It converts values and does no inference. Positions count from 1 on
// the R side, and R has checked every argument.
#include <Rcpp/Lightest>

#include "background/wander/drift_ahead.h"
#include "base/large_pages.h"
#include "base/sizes.h"
#include "draws/draws.h"
#include "selection/engine.h"
#include "watch/watch.h"

namespace {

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

vsbt::Matrix read_table(SEXP matrix) { return read_matrix(matrix, Rf_nrows(matrix)); }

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
  settings.mixture = read_optional<bool>(given["mixture"]);
  settings.wander = read_optional<bool>(given["wander"]);
  if (given.containsElementNamed("curves")) settings.curves = read_optional<bool>(given["curves"]);
  if (given.containsElementNamed("bends")) settings.bends = read_optional<bool>(given["bends"]);
  if (given.containsElementNamed("error_lags"))
    settings.error_lags = read_optional<bool>(given["error_lags"]);
  if (given.containsElementNamed("switching"))
    settings.switching = read_optional<bool>(given["switching"]);
  if (given.containsElementNamed("switching_regimes"))
    settings.switching_regimes = read_optional<int>(given["switching_regimes"]);
  settings.gradual = given["gradual"];
  settings.families = Rcpp::as<std::vector<std::string>>(given["families"]);
  settings.keeps_values = given["keeps_values"];
  settings.shared = Rcpp::as<std::vector<std::string>>(given["shared"]);
  settings.known = Rcpp::as<std::vector<int>>(given["known"]);
  settings.only_known = given["only_known"];
  if (given.containsElementNamed("n_changes"))
    settings.n_changes = read_optional<int>(given["n_changes"]);
  if (given.containsElementNamed("known_ranks"))
    settings.known_ranks = Rcpp::as<std::vector<int>>(given["known_ranks"]);
  if (given.containsElementNamed("known_widths"))
    settings.known_widths = Rcpp::as<std::vector<double>>(given["known_widths"]);
  if (given.containsElementNamed("known_regimes"))
    settings.known_regimes = Rcpp::as<std::vector<int>>(given["known_regimes"]);
  if (given.containsElementNamed("known_roles")) {
    settings.known_roles = Rcpp::as<std::vector<std::string>>(given["known_roles"]);
    settings.known_grades = Rcpp::as<std::vector<std::string>>(given["known_grades"]);
  }
  settings.find_periods = given["find_periods"];
  settings.periods = Rcpp::as<std::vector<double>>(given["periods"]);
  settings.keep_periods = given["keep_periods"];
  settings.guess_periods = given["guess_periods"];
  settings.min_length = given["min_length"];
  settings.end_length = given["end_length"];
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

std::vector<vsbt::MarkingRule> read_rules(const Rcpp::List& given) {
  std::vector<vsbt::MarkingRule> rules;
  for (const Rcpp::List rule : given)
    rules.push_back(
        {rule["step"], rule["evidence"], rule["pattern"], rule["oscillation"], rule["marks"]});
  return rules;
}

vsbt::Input read_input(const Rcpp::List& data) {
  vsbt::Input input;
  const SEXP values = data["value"];
  const int rows = Rf_nrows(values);
  // Eigen's way to point a map elsewhere.
  new (&input.values) Eigen::Map<const vsbt::Matrix>(REAL(values), rows, Rf_ncols(values));
  input.scale = {data["centre"], data["unit"], false};
  input.position = read_column(data["position"]);
  input.clock = read_column(data["clock"]);
  input.regressors = read_matrix(data["regressors"], rows);
  input.weights = read_column(data["weights"]);
  input.exposure = read_column(data["exposure"]);
  input.trials = read_column(data["trials"]);
  if (!data.containsElementNamed("units")) return input;
  for (const Rcpp::List unit : Rcpp::List(data["units"])) input.units.push_back(read_input(unit));
  return input;
}

vsbt::NoiseModes read_noise_modes(const Rcpp::List& given) {
  return {read_column(given["mode_shares"]), read_column(given["mode_offsets"]),
          read_column(given["mode_variances"])};
}

vsbt::RegimesPlan read_regimes_plan(const Rcpp::List& given) {
  std::vector<vsbt::NoiseModes> modes;
  for (const Rcpp::List own : Rcpp::List(given["modes"])) modes.push_back(read_noise_modes(own));
  return {read_table(given["lags"]),
          read_column(given["noise"]),
          read_column(given["rows"]),
          read_column(given["level_rows"]),
          std::move(modes),
          read_column(given["level"]),
          read_column(given["trend"]),
          read_column(given["slope"]),
          read_column(given["reversion"]),
          given["slope_variance"],
          given["is_afresh"]};
}

vsbt::ChainPlan read_chain_plan(const Rcpp::List& given) {
  vsbt::ChainPlan plan{
      read_table(given["chances"]), given["rate"], Rcpp::as<int>(given["present"]) - 1, {}};
  for (const Rcpp::List column : Rcpp::List(given["columns"]))
    plan.columns.push_back(read_regimes_plan(column));
  return plan;
}

vsbt::ColumnPlan read_column_plan(const Rcpp::List& given) {
  vsbt::ColumnPlan plan;
  const Rcpp::List scale = given["scale"];
  plan.scale = {scale["centre"], scale["unit"], given["is_log"]};
  plan.law = {static_cast<vsbt::RowLaw::Of>(Rcpp::as<int>(given["law"])), given["dispersion"]};
  if (Rf_isNull(given["noise_law"]) == FALSE) {
    const Rcpp::List law = given["noise_law"];
    plan.noise_law = {law["power"], law["zero"], law["shift"], law["typical"]};
  }
  plan.drift = {static_cast<vsbt::Motion>(Rcpp::as<int>(given["motion"])), given["kept"]};
  plan.df = given["df"];
  plan.least_noise = given["least_noise"];
  plan.may_drift = given["may_drift"];
  plan.has_noise = given["has_noise"];
  plan.least_size = given["least_size"];
  plan.modes = read_noise_modes(given);
  plan.fading = read_column(given["fading"]);
  plan.level = given["level"];
  plan.slope = given["slope"];
  plan.has_slope = given["has_slope"];
  plan.noise = given["noise"];
  plan.smoothing = given["smoothing"];
  plan.lags = read_column(given["lags"]);
  plan.effects = read_column(given["effects"]);
  plan.effect_variances = read_column(given["effect_variances"]);
  return plan;
}

vsbt::WatchPlan read_watch_plan(const Rcpp::List& given) {
  vsbt::WatchPlan plan{{},
                       given["arl"],
                       given["rebase"],
                       given["tells_level"],
                       given["tells_noise"],
                       given["redundancy"],
                       given["told"],
                       given["side"]};
  for (const Rcpp::List column : Rcpp::List(given["columns"]))
    plan.columns.push_back(read_column_plan(column));
  if (given.containsElementNamed("chain")) plan.chain = read_chain_plan(given["chain"]);
  return plan;
}

vsbt::WatchedRows read_watched_rows(const Rcpp::List& given) {
  vsbt::WatchedRows rows{{},
                         read_column(given["elapsed"]),
                         read_column(given["absent"]),
                         given["before"],
                         given["is_replay"],
                         read_column(given["time"])};
  for (const Rcpp::List column : Rcpp::List(given["columns"])) {
    rows.columns.push_back({read_column(column["value"]), read_column(column["offset"]),
                            read_column(column["size"]),
                            read_matrix(column["terms"], count_of(rows.elapsed)),
                            read_matrix(column["drives"], count_of(rows.elapsed))});
  }
  return rows;
}

vsbt::FittedSegments read_fitted_segments(const Rcpp::List& given) {
  const auto end = Rcpp::as<std::vector<int>>(given["end"]);
  return {end,
          Rcpp::as<std::vector<int>>(given["regime"]),
          read_column(given["noise"]),
          read_matrix(given["coefficients"], count_of(end)),
          read_column(given["long_run"]),
          read_column(given["long_run_df"]),
          read_column(given["memory"]),
          read_column(given["follows"])};
}

vsbt::FittedChanges read_fitted_changes(const Rcpp::List& given) {
  return {read_column(given["jumps"]),
          read_column(given["meet"]),
          read_matrix(given["tied"], Rf_length(given["meet"])),
          read_column(given["gate_slope"]),
          read_column(given["gate_shift"]),
          read_column(given["gate_error"])};
}

std::optional<vsbt::FittedDrift> read_fitted_drift(SEXP value) {
  if (Rf_isNull(value) == TRUE) return std::nullopt;
  const Rcpp::List given(value);
  return vsbt::FittedDrift{
      {static_cast<vsbt::Motion>(Rcpp::as<int>(given["motion"])), given["kept"]},
      read_column(given["step"]),
      read_column(given["line"]),
      read_column(given["ar"]),
      given["first_lag"],
      given["lag_gain"],
      given["is_path_reported"]};
}

std::optional<vsbt::FittedChain> read_fitted_chain(SEXP value) {
  if (Rf_isNull(value) == TRUE) return std::nullopt;
  const Rcpp::List given(value);
  return vsbt::FittedChain{Rcpp::as<std::vector<int>>(given["sources"]),
                           read_column(given["lines"]),
                           read_table(given["design"]),
                           read_table(given["errors"]),
                           read_table(given["squares"]),
                           read_table(given["gain"]),
                           read_table(given["root"])};
}

vsbt::WorkingModel read_working_model(const Rcpp::List& given) {
  const Rcpp::List scale = given["scale"];
  return {{static_cast<vsbt::UserScale::Of>(Rcpp::as<int>(scale["link"])), scale["centre"],
           scale["unit"]},
          given["dispersion"],
          read_column(given["position"]),
          read_column(given["value"]),
          read_column(given["size"]),
          read_column(given["offset"]),
          read_column(given["weight"]),
          read_column(given["squares"]),
          read_matrix(given["terms"], Rf_length(given["value"])),
          read_column(given["path"]),
          read_column(given["path_variance"]),
          given["trend"],
          given["bends"],
          given["shares_noise"],
          given["shares_levels"],
          given["noise_rows"],
          given["parameters"],
          given["spread"],
          read_fitted_segments(given["segments"]),
          read_fitted_changes(given["changes"]),
          Rcpp::as<std::vector<int>>(given["labels"]),
          given["reported_regimes"],
          read_fitted_drift(given["drift"]),
          read_fitted_chain(given["chain"])};
}

std::vector<vsbt::DrawnCuts> read_drawn_cuts(const Rcpp::List& given) {
  std::vector<vsbt::DrawnCuts> draws;
  for (const int model : Rcpp::IntegerVector(given["model"])) draws.push_back({model - 1, {}, {}});
  const Rcpp::IntegerVector draw = given["draw"];
  const Rcpp::IntegerVector cut = given["cut"];
  for (int i = 0; i < cut.size(); ++i) draws[draw[i] - 1].cuts.push_back(cut[i]);
  if (!given.containsElementNamed("after")) return draws;
  const Rcpp::IntegerVector before = given["before"];
  const Rcpp::IntegerVector after = given["after"];
  for (int i = 0; i < cut.size(); ++i) {
    std::vector<int>& regimes = draws[draw[i] - 1].regimes;
    if (regimes.empty()) regimes.push_back(before[i] - 1);
    regimes.push_back(after[i] - 1);
  }
  return draws;
}

// Takes the record apart as it goes, so that no long column is held twice for long.
Rcpp::RObject write(vsbt::Record record) {
  using Kind = vsbt::Record::Kind;
  const std::vector<int>& integers = record.integers();
  const vsbt::Column& numbers = record.numbers();
  const int rows = record.matrix_rows();
  switch (record.kind()) {
    case Kind::kFlags:
      return Rcpp::LogicalVector(integers.begin(), integers.end());
    case Kind::kIntegers:
      return Rcpp::IntegerVector(integers.begin(), integers.end());
    case Kind::kNumbers: {
      Rcpp::NumericVector copy(Rcpp::no_init(numbers.size()));
      vsbt::prefer_large_pages(copy.begin(), numbers.size());
      std::copy_n(numbers.data(), numbers.size(), copy.begin());
      return copy;
    }
    case Kind::kMatrix:
      return Rcpp::NumericMatrix(rows, count_of(numbers) / std::max(rows, 1), numbers.data());
    case Kind::kTexts:
      return Rcpp::wrap(record.texts());
    case Kind::kList: {
      Rcpp::List list(count_of(record.items()));
      for (int i = 0; i < list.size(); ++i) list[i] = write(std::move(record.items()[i]));
      if (!record.texts().empty()) list.names() = record.texts();
      return list;
    }
    default:
      return R_NilValue;
  }
}

// R's own condition, an interrupt or a time limit, goes on its way once the C++ has unwound.
void check_interrupt() {
  Rcpp::unwindProtect([] {
    R_CheckUserInterrupt();
    return R_NilValue;
  });
}

}  // namespace

// `report` is an R function of the share that is done.
// [[Rcpp::export(rng = false)]]
SEXP engine_fit(const Rcpp::List& data, const Rcpp::List& options, const Rcpp::Function& report) {
  const vsbt::Input input = read_input(data);
  // The steps of one short series take less time than a thread does to start.
  const bool has_long_jobs = input.columns() > 1 || vsbt::is_long(input.rows());
  // Both calls leave by a C++ exception, so an interrupt frees everything.
  vsbt::Monitor monitor(
      [&report](double share) {
        check_interrupt();
        report(share);
      },
      has_long_jobs ? Rcpp::as<int>(options["threads"]) : 1);
  const vsbt::Settings settings = read_settings(options);
  const vsbt::Task task{input, settings, monitor};
  const auto method = Rcpp::as<std::string>(options["method"]);
  return write(method == "search" ? vsbt::fit_by_search(task, read_rules(options["rules"]))
                                  : vsbt::fit_as_paper(task, method == "variable"));
}

// [[Rcpp::export(rng = false)]]
int engine_cores() { return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1); }

// [[Rcpp::export(rng = false)]]
SEXP engine_watch(const Rcpp::List& plan, SEXP state, const Rcpp::List& rows) {
  vsbt::Monitor monitor([](double /*share*/) { check_interrupt(); });
  return write(vsbt::watch_rows(read_watch_plan(plan), read_column(state), read_watched_rows(rows),
                                monitor));
}

// [[Rcpp::export(rng = false)]]
SEXP engine_drift(const Rcpp::List& drift, SEXP elapsed, SEXP shocks) {
  const vsbt::Drift own{static_cast<vsbt::Motion>(Rcpp::as<int>(drift["motion"])), drift["kept"]};
  return write(
      vsbt::drift_ahead(own, read_column(elapsed), read_matrix(shocks, Rf_length(elapsed))));
}

// `what` is "segments", "baseline" or "band", whose bounds are `score` normal deviations out.
// [[Rcpp::export(rng = false)]]
SEXP engine_draws(const Rcpp::List& models, const Rcpp::List& cuts, const std::string& what,
                  double seed, double score) {
  vsbt::Monitor monitor([](double /*share*/) { check_interrupt(); });
  vsbt::DrawTask task{
      {}, read_drawn_cuts(cuts), vsbt::Random(static_cast<std::uint64_t>(seed)), monitor};
  for (const Rcpp::List model : models) task.models.push_back(read_working_model(model));
  if (what == "segments") return write(vsbt::draw_parameters(task));
  if (what == "band") return write(vsbt::credible_band(task, score));
  Rcpp::NumericMatrix baselines(Rcpp::no_init(count_of(task.draws), task.models.front().rows()));
  vsbt::draw_baseline_rows(
      task, Eigen::Map<vsbt::Matrix>(baselines.begin(), baselines.nrow(), baselines.ncol()));
  return baselines;
}

// [[Rcpp::export(rng = false)]]
SEXP engine_stratified(int count, int seed) { return write(vsbt::Random(seed).stratified(count)); }
