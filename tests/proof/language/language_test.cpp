// Guarantee 5: the links, the starts, recoveries, given words and histories.

#include "ltlpatch/proof/language/language.hpp"

#include <cfenv>
#include <vector>

#include "ltlpatch/mission/world_impl.hpp"
#include "ltlpatch/proof/language/prove_language_impl.hpp"
#include "proof/trial.hpp"

namespace language_test {
namespace {

using namespace trial;
using lp::detail::History;
using lp::detail::Link;
using lp::detail::TraceGraph;

/// From the middle of the corridor to a, then to b, where it stays. Patch 0 does not reach b, nor
/// patch 3 a.
Drone errand() {
  Drone errand = patrol(drone());
  const auto patches = errand.unproved.patches;
  errand.unproved.patches = {rectangle({{0.6, 1.5}, {4, 2.5}}, {1, 2}), patches[3],
                             rectangle({{0.6, 1.5}, {5, 2.5}}, {4, 2}),
                             rectangle({{3, 1.5}, {7.4, 2.5}}, {7, 2}), patches[1]};
  errand.unproved.links = {{1, 0, 0, 0, true}, {2, 0}, {3, 1}, {4, 1}, {4, 1}};
  errand.mission.formula = "(!b U a) & FG b";
  return errand;
}

TEST(Links, MustFormALasso) {
  const auto with = [](const std::vector<Link>& links) {
    return lp::detail::check_links(links, links.size());
  };
  EXPECT_TRUE(accepted(with({{2, 0, 0, 0, true}, {2, 0}, {3, 0}, {4, 1}, {1, 1}})));
  EXPECT_TRUE(refused(with({}), "at least one"));
  EXPECT_TRUE(refused(lp::detail::check_links({{0, 0}, {1, 0}}, 1), "one link for each"));
  EXPECT_TRUE(refused(with({{0xffffffff, 0}}), "patch 0"));
  EXPECT_TRUE(refused(with({{0, 1}}), "patch 0"));
  EXPECT_TRUE(refused(with({{1, 0}, {1, 1, 0, 0, true}}), "patch 1"));  // A start in a later leg.
  EXPECT_TRUE(refused(with({{2, 0}, {2, 7}, {2, 1}}), "patch 1"));
  EXPECT_TRUE(refused(with({{2, 0}, {3, 2}, {3, 1}, {3, 3}}), "patch 1"));  // A gap in the legs.
  EXPECT_TRUE(refused(with({{1, 0}, {0, 0}, {2, 0}}), "patch 1"));          // A loop within a leg.
  EXPECT_TRUE(refused(with({{2, 0}, {2, 0}, {2, 1}}), "patch 0"));          // Past a leg's end.
  EXPECT_TRUE(refused(with({{2, 0}, {2, 1}, {2, 2}}), "patch 0"));          // Past a whole leg.
  EXPECT_TRUE(refused(with({{1, 0}, {0, 0}}), "patch 1"));
  EXPECT_TRUE(refused(errand().with([](auto& t) { t.unproved.links[2].next = 4000; }), "lasso"));
}

TEST(Language, HoldsOnlyForWhatEveryRunDoes) {
  for (const char* formula : {"GF a & GF b", "G(a -> F b)", "G !(a & b) & G !obs", "GF !a"}) {
    EXPECT_TRUE(accepted(meets(patrol(drone()), formula))) << formula;
  }
  // The corridor is one patch, in which the robot may start and stray anywhere.
  for (const char* formula : {"FG b", "G !a", "!a U b", "!b", "F(a & b)", "false"}) {
    EXPECT_TRUE(refused(meets(patrol(drone()), formula), "breaks")) << formula;
  }
  EXPECT_TRUE(refused(meets(patrol(drone()), "GF a & FG !b & GF b"), "!b"));
  EXPECT_TRUE(accepted(meets(errand(), "(!b U a) & FG b & G(b -> G !a)")));
  EXPECT_TRUE(refused(meets(errand(), "GF a"), "breaks"));
  EXPECT_TRUE(refused(meets(errand(), "G(b -> G b)"), "breaks"));
}

TEST(Language, SeesARegionThatIsMovedOrLegsThatAreSwapped) {
  const auto with = [](const auto& change) { return errand().with(change); };
  EXPECT_TRUE(accepted(with([](auto&) {})));
  EXPECT_TRUE(refused(with([](auto& t) {
                        t.mission.workspace.add_region("b", lp::Ball<2>{{3, 2.5125}, 1e-6});
                      }),
                      "breaks"));
  EXPECT_TRUE(accepted(with([](auto& t) {
    t.mission.workspace.add_region("b", lp::Ball<2>{{3, 2.5126}, 1e-6});
  })));
  EXPECT_TRUE(refused(with([](auto& t) {
                        t.unproved = patrol(drone()).unproved;
                        t.unproved.links[3].next = 3;
                      }),
                      "breaks"));
}

TEST(Language, CoversEveryStart) {
  const auto with = [](const auto& change) { return errand().with(change); };
  const auto side_door = [](Drone& t, bool starts) {
    t.unproved.patches.insert(t.unproved.patches.begin(), rectangle({{2, 1.5}, {7, 2.5}}, {3, 2}));
    for (Link& link : t.unproved.links) ++link.next;
    t.unproved.links.insert(t.unproved.links.begin(), Link{1, 0, 0, 0, starts});
  };
  const auto plan = with([&](auto& t) { side_door(t, false); });
  ASSERT_TRUE(accepted(plan));
  EXPECT_FALSE(plan->wins_from({6.5, 2}));
  EXPECT_TRUE(refused(with([&](auto& t) { side_door(t, true); }), "breaks"));
  EXPECT_TRUE(refused(with([](auto& t) { t.unproved.links[0].starts = false; }), "no run"));
  EXPECT_TRUE(refused(with([](auto& t) { t.mission.start << 4.1, 2; }), "the start"));
}

TEST(Language, CoversEveryRecovery) {
  Drone pushed = errand();
  pushed.mission.formula = "FG b & G(b -> G !a)";
  pushed.unproved.links[2].stage = 1;
  pushed.unproved.links[3].stage = 2;
  pushed.unproved.links[2].recovers = 3;
  pushed.unproved.links[4].recovers = 2;
  EXPECT_TRUE(accepted(pushed.prove()));
  pushed.unproved.links[4].recovers = 1;
  EXPECT_TRUE(refused(pushed.prove(), "breaks"));
}

TEST(Language, ChecksAGivenWord) {
  const auto with = [](Drone t, const lp::Word& word) {
    t.mission.options.word = word;
    return meets(t, "true");
  };
  EXPECT_TRUE(accepted(with(errand(), {{{"a"}}, {{"b"}}})));
  EXPECT_TRUE(accepted(with(errand(), {{{}, {"a"}, {}, {"a"}}, {{"b"}}})));
  EXPECT_TRUE(refused(with(errand(), {{}, {{"b"}}}), "given word"));
  EXPECT_TRUE(refused(with(errand(), {{}, {{"a"}, {"b"}}}), "given word"));
  EXPECT_TRUE(refused(with(errand(), {{{"a"}, {"b"}}, {{}}}), "given word"));
  Drone past_a_lamp = errand();
  past_a_lamp.mission.workspace.add_region("lamp", lp::Ball<2>{{5.5, 2.4}, 0.05});
  EXPECT_TRUE(accepted(past_a_lamp.prove()));
  EXPECT_TRUE(refused(with(past_a_lamp, {{{"a"}}, {{"b"}}}), "given word"));
  Drone elsewhere = patrol(drone());
  elsewhere.mission.workspace.add_region("c", lp::Ball<2>{{2, 5}, 0.1});
  elsewhere.mission.workspace.add_region("d", lp::Ball<2>{{6, 5}, 0.1});
  EXPECT_TRUE(refused(with(elsewhere, {{}, {{"c"}, {"d"}}}), "given word"));
}

/// The errand's second leg alone, for a controller that has come as far as `patch`.
Drone rest_of_errand(std::uint32_t patch) {
  const auto whole = errand().prove();
  const auto& proved = certificate_of(*whole);
  Drone rest = errand();
  rest.history = lp::detail::history_at(
      lp::detail::traces_of(proved.data.unproved.links, proved.letters, {}), {0, patch});
  rest.unproved.patches.erase(rest.unproved.patches.begin(), rest.unproved.patches.begin() + 2);
  rest.unproved.links = {{1, 0, 0, 0, true}, {2, 0}, {2, 0}};
  return rest;
}

TEST(History, CountsWhatIsDoneAndNoMore) {
  EXPECT_TRUE(accepted(rest_of_errand(2).prove()));
  EXPECT_TRUE(refused(rest_of_errand(0).prove(), "breaks"));
  EXPECT_TRUE(refused(rest_of_errand(2).with([](auto& t) { t.history = {}; }), "breaks"));
  // From patch 3 it may have been in b, and the new plan may pass through a.
  EXPECT_TRUE(accepted(meets(rest_of_errand(2), "G(b -> G !a)")));
  EXPECT_TRUE(refused(meets(rest_of_errand(3), "G(b -> G !a)"), "breaks"));
  // Patch 4 shares no letter with the new start, but a push can lead there.
  Drone pushed = rest_of_errand(4);
  EXPECT_TRUE(refused(pushed.prove(), "no run"));
  pushed.history.resumes.displaced = true;
  EXPECT_TRUE(accepted(pushed.prove()));
}

TEST(History, KeepsTheLapsThatAreDone) {
  const auto plan = patrol(drone()).prove();
  const auto& proved = certificate_of(*plan);
  const TraceGraph traces = lp::detail::traces_of(proved.data.unproved.links, proved.letters, {});
  Drone rest = rest_of_errand(2);
  rest.history = lp::detail::history_at(traces, {0, 0, 1});
  EXPECT_TRUE(accepted(meets(rest, "F a")));
  rest.history = lp::detail::history_at(traces, {0, 0, 0});
  EXPECT_TRUE(refused(meets(rest, "F a"), "breaks"));
}

TEST(History, MustBeWellFormed) {
  const auto with = [](const auto& change) {
    return rest_of_errand(2).with([&](auto& t) { change(t.history); });
  };
  EXPECT_TRUE(refused(with([](History& h) { h.ends.clear(); }), "ill-formed"));
  EXPECT_TRUE(refused(with([](History& h) { h.ends[0] = 0xfffffff; }), "ill-formed"));
  EXPECT_TRUE(
      refused(with([](History& h) { h.graph.nodes[h.ends[0]].letter.reset(); }), "ill-formed"));
  EXPECT_TRUE(refused(with([](History& h) {
                        h.graph.nodes[0].edges.push_back({9999, {}});
                      }),
                      "ill-formed"));
  // Without its graph, a plan could be adopted under way and answer for none of it.
  EXPECT_TRUE(refused(with([](History& h) { h = {{}, {}, h.resumes}; }), "ill-formed"));
  // A node of the history can't pose as the plan's last patch.
  EXPECT_TRUE(refused(with([](History& h) {
                        for (auto& node : h.graph.nodes) node.initial = false;
                        h.graph.add({lp::Letter(), 2, true});
                      }),
                      "no run"));
  // Nor does a loop in it count as a run, whatever it is marked as.
  EXPECT_TRUE(accepted(with([](History& h) {
    for (std::uint32_t n = 0; n < h.graph.nodes.size(); ++n) {
      h.graph.nodes[n].edges.push_back({n, TraceGraph::Step::progress});
    }
  })));
}

TEST(Language, NeedsARunThroughEveryLetterThatCanBeMet) {
  const Drone drone = errand();
  const auto task = lp::detail::parse_task({"a"}, "G !a", {});
  const lp::detail::World<2> world(drone.mission.workspace, drone.mission.options, *task);
  const auto prove = [&](const lp::detail::PatchLetters& first) {
    lp::Summary summary;
    return lp::detail::prove_language(world, {{1, 0, 0, 0, true}, {1, 0}},
                                      {first, {{lp::Letter()}, {}, {}}}, {}, summary);
  };
  const lp::Letter a(1);
  EXPECT_TRUE(accepted(prove({{lp::Letter()}, {}, {}})));
  EXPECT_TRUE(refused(prove({{lp::Letter(), a}, {}, {}}), "breaks"));
  // A robot that enters a and stalls there breaks the formula, though no run that progresses does.
  EXPECT_TRUE(refused(prove({{lp::Letter(), a}, a, {}}), "no run leads on"));
}

TEST(Language, PassesOnTheFormulasWarnings) {
  const std::size_t others = meets(errand(), "a -> (b -> FG b)")->summary().warnings.size();
  const auto plan = meets(errand(), "a -> b -> FG b");
  ASSERT_EQ(plan->summary().warnings.size(), others + 1);
  EXPECT_NE(plan->summary().warnings[0].find("Spin reads (a -> b) -> c"), std::string::npos);
}

TEST(Language, IsUndecidedPastItsSizeLimits) {
  const auto check = [](const TraceGraph& graph, const lp::Word& word) {
    return lp::detail::violations_of(*lp::detail::parse_task({"a"}, "true", word), graph);
  };
  TraceGraph many;
  many.nodes.resize(10'000, {lp::Letter()});
  EXPECT_TRUE(refused(check(many, {std::vector<std::vector<std::string>>(1100, {"a"}), {{"a"}}}),
                      "size limit"));
  TraceGraph dense;
  dense.add({lp::Letter(), 0, true, std::vector<TraceGraph::Edge>(3'400'000)});
  EXPECT_TRUE(refused(check(dense, {{}, {{"a"}}}), "size limit"));
  Drone after_dense = rest_of_errand(2);
  after_dense.history = {dense, {0}, {}};
  EXPECT_TRUE(refused(meets(after_dense, "GF b"), "size limit"));
}

TEST(Language, ProvesNothingOfAFormulaThatIsTooComplex) {
  std::vector<std::string> names;
  std::string formula = "!(true";
  TraceGraph graph;
  for (std::size_t i = 0; i < 129; ++i) {
    names.push_back("p" + std::to_string(i));
    formula += " & F " + names[i] + " & F !" + names[i];
    graph.add({lp::Letter().set(i)});
  }
  const auto task = lp::detail::parse_task(names, formula + ")", {});
  ASSERT_TRUE(accepted(task));
  EXPECT_TRUE(refused(lp::detail::violations_of(*task, graph), "too complex"));
}

TEST(Prover, RefusesAnotherRoundingMode) {
  const Drone good = errand();
  const auto problem = lp::detail::Problem<Drone::Model>::make(good.mission);
  std::fesetround(FE_UPWARD);
  const auto late = lp::detail::Prover::prove(*problem, good.unproved, {},
                                              lp::detail::TimeBudget(good.mission.options));
  const auto early = lp::detail::Problem<Drone::Model>::make(good.mission);
  std::fesetround(FE_TONEAREST);
  EXPECT_FALSE(late);
  EXPECT_FALSE(early);
}

TEST(Prover, RunsTheMissionsModelWhateverTheDraftHolds) {
  EXPECT_TRUE(
      refused(patrol(puck()).with([](auto& t) { t.mission.model.gravity[0] = 1.9; }), "outweigh"));
}

TEST(Prover, RefusesAnIllFormedMission) {
  const auto with = [](const auto& change) {
    return patrol(puck()).with([&](auto& t) { change(t.mission, t.mission.options); });
  };
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.clearance = -1; }), "clearance is -1"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.control_period = 0; }), "control_period is"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.time_budget = not_a_number; }), "time_budget"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.pace = 2; }), "pace"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.pace = 0; }), "pace"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.tuning.epsilon = 0; }), "epsilon"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.tuning.tau = 0; }), "tau"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.tuning.rate = 0; }), "rate"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.tuning.epsilon = 1; }), "epsilon"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.disturbance = {0, 0, 0, 0, 0}; }), "5 numbers"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.disturbance = {0, 0, -1, 0}; }), "a bound of"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.word = lp::Word{{{"a"}}, {}}; }), "cycle"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.word = lp::Word{{}, {{"obs"}}}; }), "no region"));
  EXPECT_TRUE(refused(with([](auto& m, auto&) { m.start[2] = not_a_number; }), "not finite"));
  EXPECT_TRUE(refused(with([](auto& m, auto&) { m.model.max_speed = infinity; }), "max_speed"));
  EXPECT_TRUE(
      refused(with([](auto& m, auto&) { m.model.input_box.max[1] = infinity; }), "input 2"));
  EXPECT_TRUE(refused(with([](auto& m, auto&) {
                        m.workspace.add_obstacle(lp::Ball<2>{{4, 2}, -9});
                      }),
                      "radius"));
  EXPECT_TRUE(refused(lp::detail::validate(lp::Spacecraft{omni().box, {1, 0, 1}}), "inertia"));
}

}  // namespace
}  // namespace language_test
