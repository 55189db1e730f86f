(** The check for an eigenvalue of -mu u'' + V u on the real line. *)
From Spectral Require Export Ray Inequalities Shooting.

(** The numbers for a ray to the right: the barrier holds from [onset] on, and the series reach [far]. *)
Record ray := Ray { onset : Q; far : Q; tilt_re : Z; tilt_im : Z }.

(** The equation u'' = q u as a system for u and u'. *)
Definition wave_system (q : expression) (k l : nat) : expression :=
  match k, l with O, S O => Constant 1 | S O, O => q | _, _ => Constant 0 end.

(** A solution of the system solves the equation. *)
Lemma solves_wave q lambda U : solves 2 (wave_system q) lambda U -> wave (fun x => eval q x lambda) (U O) (U 1%nat).
Proof.
  intro H. split; [pose proof (H O ltac:(lia)) as K | pose proof (H 1%nat ltac:(lia)) as K];
    apply (derivative_ext _ _ _ _ K); intro; simpl; rewrite ?Q2R_whole; ring.
Qed.

(** A solution with any whole initial values at any rational point. *)
Lemma wave_exists q d a (u0 v0 : Z) :
  exists u v : C -> R -> C, forall z, in_disc z ->
    wave (fun x => eval q x (lambda_at d z)) (u z) (v z) /\ u z (Q2R a) = IZR u0 /\ v z (Q2R a) = IZR v0.
Proof.
  set (U := solution 2 (wave_system q) d a 1 (fun _ => 1%positive) (fun k => match k with O => u0 | _ => v0 end)).
  exists (fun z => U z O), (fun z => U z 1%nat). intros z Z. split.
  - apply (solves_wave q _ (U z)), solution_solves; [rewrite Q2R_whole; lra | exact Z].
  - unfold U. rewrite !solution_start. split; ring.
Qed.

(** The expression (V - lambda) / mu, where V does not depend on lambda. *)
Definition excess (mu : number) (V : expression) : expression :=
  Over (Minus (substitute V X (Number (Whole 0))) Lambda) mu.

(** It has that value. *)
Lemma eval_excess mu V x lambda : eval (excess mu V) x lambda = (eval V x 0 - lambda) / written mu.
Proof. unfold excess. cbn [eval]. now rewrite eval_substitute. Qed.

(** The disc is so small that lambda / mu moves less than z does. *)
Definition gentle (d : disc) (mu : number) : bool := Qle_bool (32 # 1) (rational mu * (Zpos (2 ^ bits d) # 1)).

(** Then mu is positive, and the slope of the excess in z is at most 1. *)
Lemma gentle_sound d mu V :
  gentle d mu = true ->
  0 < written mu /\
  forall z w (x : R),
    Cmod (eval (excess mu V) x (lambda_at d z) - eval (excess mu V) x (lambda_at d w)) <= Cmod (z - w).
Proof.
  intro G. apply Qle_bool_real in G. rewrite Q2R_mult, !Q2R_whole, rational_written in G.
  pose proof (positive_pos (2 ^ bits d)) as P. assert (M : 0 < written mu) by nra. split; [exact M |]. intros z w x.
  rewrite !eval_excess. unfold lambda_at, scaled_lambda. autorewrite with value.
  set (s := IZR (Zpos (2 ^ bits d))) in *.
  replace (_ - _) with (RtoC (- (32 / (written mu * s))) * (z - w)).
  - rewrite Cmod_mult, Cmod_R, Rabs_Ropp, Rabs_pos_eq by (apply Rdiv_le_0_compat; lra).
    assert (32 / (written mu * s) <= 1) by (apply Rle_div_l; lra). pose proof (Cmod_ge_0 (z - w)). nra.
  - replace (RtoC 64) with (32 * 2) by (by_parts; ring). unfold half. rewrite RtoC_opp, RtoC_div, RtoC_mult by lra.
    field. repeat split; apply RtoC_nonzero; lra.
Qed.

(** The tilt times q, less 1, has no negative real part past the onset. *)
Definition check_ray (d : disc) (q : expression) (r : ray) : bool :=
  let tilt := Plus (Number (Whole (tilt_re r))) (Times (Number (Whole (tilt_im r))) Imaginary) in
  Qle_bool (onset r) (far r) && (1 <=? tilt_re r)%Z &&
  nonnegative d (rescale (onset r) 1 (Minus (Times tilt q) (Number (Whole 1)))).

(** The ball for the rough value at the far end. *)
Definition roughness (r : ray) : ball :=
  let W := size (BigZ.of_Z (tilt_re r), BigZ.of_Z (tilt_im r)) in error (W * W).

(** A ray that passes has a condition for decay, with a coefficient in that ball. *)
Lemma check_ray_sound d mu V r :
  gentle d mu = true -> check_ray d (excess mu V) r = true ->
  exists e, small e (real_of (radius (roughness r))) /\
    forall z u v, in_disc z -> wave (fun x => eval (excess mu V) x (lambda_at d z)) u v ->
                  u (Q2R (far r)) = e z * v (Q2R (onset r)) -> decays u.
Proof.
  intros [_ G]%(gentle_sound d mu V) [[L%Qle_bool_real T%Z.leb_le%IZR_le]%andb_prop N]%andb_prop.
  set (q := excess mu V) in *. set (tilt := (BigZ.of_Z (tilt_re r), BigZ.of_Z (tilt_im r))).
  destruct (wave_exists q d (onset r) 1 0) as (c & c' & Cosine), (wave_exists q d (onset r) 0 1) as (s & s' & Sine).
  replace (real_of (radius (roughness r))) with (real_of (size tilt) ^ 2)%R
    by (unfold roughness, error; cbn [radius]; fold tilt; rewrite real_mul; ring).
  assert (E : complex_of tilt = (IZR (tilt_re r), IZR (tilt_im r)))
    by (unfold complex_of, tilt; cbn [fst snd]; now rewrite !real_whole).
  refine (ray_condition _ _ _ (complex_of tilt) (fun z x => eval q x (lambda_at d z)) L _ (proj1 (size_bounds tilt)) _ G
            c c' s s' Cosine Sine); rewrite E; [exact T |].
  intros z Z x P. pose proof (nonnegative_sound _ _ z (x - Q2R (onset r)) N Z ltac:(lra)) as H.
  rewrite eval_rescale, Q2R_whole in H. replace (Q2R (onset r) + _)%R with x in H by ring.
  clearbody q. unfold Re in *. simpl in *. lra.
Qed.

(** The potential seen in a mirror, which turns the left ray into a right one. *)
Definition mirror (V : expression) : expression := substitute V (Negative X) Lambda.

(** The mirror image of a solution solves the mirrored equation. *)
Lemma wave_mirror mu V lambda u v :
  wave (fun x => eval (excess mu V) x lambda) u v ->
  wave (fun x => eval (excess mu (mirror V)) x lambda) (fun x => u (- x)%R) (fun x => - v (- x)%R).
Proof.
  assert (E : forall x, (-1 * x + 0 = - x)%R) by (intro; ring).
  assert (M : RtoC (IZR (-1)) = Copp 1) by (by_parts; ring).
  intros [U W]. split.
  - apply (derivative_ext _ _ _ _ (derivative_affine _ _ U (-1) 0)); intro; rewrite E, ?M; ring.
  - apply (derivative_ext _ _ _ _ (derivative_scale (Copp 1) _ _ (derivative_affine _ _ W (-1) 0))); intro;
      rewrite E; [ring |].
    unfold mirror. rewrite !eval_excess, eval_substitute, M, RtoC_opp. cbn [eval]. ring.
Qed.

(** The condition u (far) + e u' (onset) = 0, at these two points. *)
Definition decay_condition (r : ray) (far onset : Q) : condition :=
  [(exactly [whole 1], O, far); (roughness r, 1%nat, onset)].

(** It describes that sum, for either sign and any e that is small enough. *)
Lemma decay_condition_describes r far onset (sign : C) e :
  Cmod sign <= 1 -> small e (real_of (radius (roughness r))) ->
  describes (decay_condition r far onset) (fun z U => U O (Q2R far) + sign * e z * U 1%nat (Q2R onset)).
Proof.
  intros S E. eexists _, (fun z U => sign * e z * U 1%nat (Q2R onset)). split; [apply encloses_exactly | split].
  - exists (fun z => sign * e z), (fun _ _ => RtoC 0). split; [| split; [now simpl | intros; ring]].
    apply encloses_error. apply (small_weaken _ _ _ _ (small_scale _ _ _ _ S E)); [reflexivity |].
    rewrite Rmult_1_l. apply Rle_refl.
  - intros. autorewrite with value. ring.
Qed.

(** The whole check, for the disc of radius r about c. *)
Definition check_potential (mu : number) (V c : expression) (r : number) (w : witness) (left right : ray) : bool :=
  let d := search w in
  inside d c r && gentle d mu && check_ray d (excess mu (mirror V)) left && check_ray d (excess mu V) right &&
  check_system 2 (wave_system (excess mu V)) w
    [decay_condition left (- far left) (- onset left); decay_condition right (far right) (onset right)].

(** If the check says true, the disc holds an eigenvalue. *)
Theorem check_potential_sound mu V c r w left right :
  check_potential mu V c r w left right = true ->
  exists lambda, Cmod (lambda - eval c 0 lambda) <= written r /\ eigenvalue (written mu) (fun x => eval V x 0) lambda.
Proof.
  intros [[[[I G]%andb_prop L]%andb_prop Rt]%andb_prop S]%andb_prop.
  destruct (check_ray_sound _ _ _ _ G L) as (el & El & Left), (check_ray_sound _ _ _ _ G Rt) as (er & Er & Right).
  eapply check_system_sound in S.
  2: { constructor; [apply (decay_condition_describes _ _ _ 1 el)
    | constructor; [apply (decay_condition_describes _ _ _ (Copp 1) er) | constructor]];
         rewrite ?Cmod_opp, ?Cmod_1; auto using Rle_refl. }
  destruct S as (z & U & Z & Wave%solves_wave & F & k & K & N).
  pose proof (Forall_inv F) as A. pose proof (Forall_inv (Forall_inv_tail F)) as B. cbv beta in A, B.
  rewrite !Q2R_opp in A.
  set (lambda := lambda_at (search w) z) in *. exists lambda. split; [now apply inside_sound |].
  exists (U O), (U 1%nat), (fun x : R => eval (excess mu V) x lambda * U O x).
  split; [apply Wave | split; [apply Wave | split; [| split]]].
  - intro x. rewrite eval_excess. field. apply RtoC_nonzero, Rgt_not_eq, (gentle_sound _ _ V G).
  - destruct k as [| [| k]]; [eauto | | lia]. set (o := Q2R (origin w)) in *.
    destruct (nonzero_derivative (o - 1) (o + 1) _ _ (proj1 Wave)) as (x & _ & H); [| eauto]. exists o.
    split; [lra | exact N].
  - apply (decays_square_integrable _ _ (proj1 Wave)).
    + apply (Right z _ _ Z Wave). rewrite <- (Cplus_0_l (er z * _)), <- B. ring.
    + apply (Left z _ _ Z (wave_mirror _ _ _ _ _ Wave)). rewrite <- (Cplus_0_l (el z * _)), <- A. ring.
Qed.
