#pragma once

// A patch on a point in the workspace, with the paper's blend of V and h.

#include <concepts>

#include "ltlpatch/clbf/faces.hpp"
#include "ltlpatch/clbf/patched_clbf.hpp"
#include "ltlpatch/clbf/quadratic_clf.hpp"
#include "ltlpatch/clbf/softmax_barrier.hpp"
#include "ltlpatch/control/patch.hpp"

namespace ltlpatch::detail {

/// The vertex law for a point that the inputs move freely. There a = 0, so rho_j may be anything
/// in (0, 1]; we take the eta_j(x) that moves the point straight down grad W, as fast as the
/// input box allows and at most at
///
///   min(top_speed, shell_speed + taper max(0, 1 - blur - max_i h_i), rate |z| + b shell_speed).
///
/// The second term slows the point before a face, so that one period can't carry it through the
/// shell; in the shell the speed is exactly shell_speed.
template <std::floating_point Real>
struct CruiseLaw {
  Real top_speed = 0;
  Real shell_speed = 0;
  Real taper = 0;
  Real rate = 0;
  Real blur = 0;  ///< At least log(count) / tau, which bounds h - max_i h_i.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("top_speed", self.top_speed);
    visit("shell_speed", self.shell_speed);
    visit("taper", self.taper);
    visit("rate", self.rate);
    visit("blur", self.blur);
  }
};

template <int D>
constexpr int most_faces = D == 2 ? 12 : 16;

/// A patch on a point in the workspace: a rounded convex polytope.
template <int D, std::floating_point Real = double>
using PointPatch =
    Patch<D, PatchedClbf<RoundClf<Real>, SoftmaxBarrier<Faces<D, most_faces<D>, Real>, Real>, Real>,
          CruiseLaw<Real>, Real>;

}  // namespace ltlpatch::detail
