import Lean.Compiler.ImplementedByAttr
import Lean.Elab.Command
import Lean.Util.CollectAxioms
import Main

/-! Fails the build if any declaration of this project could make the theorem say less than it seems
to, or make the executable do other than its definitions say. -/
open Lean

def isOurs (module : Name) : Bool := module.getRoot ∈ [`Spec, `Rules, `Checker, `Main]

/-- Lean compiles a recursive definition from a copy, which has no place in the source. -/
def isCompilersCopy (name : Name) : CoreM Bool :=
  return (Compiler.isUnsafeRecName? name).isSome && (← findDeclarationRangesCore? name).isNone

/-- `sorry` and `native_decide` show as axioms, and `partial` as an opaque constant. -/
def faultsOf (info : ConstantInfo) : CoreM (List String) := do
  let env ← getEnv
  let name := info.name
  let axioms := (← collectAxioms name).toList.filter
    (· ∉ [``propext, ``Classical.choice, ``Quot.sound])
  let marks := [
    (info.isUnsafe, "is unsafe"),
    (info.isPartial && !(← isCompilersCopy name) || info matches .opaqueInfo _,
      "is partial or opaque"),
    ((Compiler.getImplementedBy? env name).isSome, "has implemented_by"),
    (isExtern env name, "is extern"),
    ((getExportNameFor? env name).isSome, "is exported under another name"),
    (hasInitAttr env name || isIOUnitInitFn env name, "runs at start-up")]
  return axioms.map (s!"rests on the axiom {·}") ++ (marks.filter (·.1)).map (·.2)

run_cmd Elab.Command.liftCoreM do
  let env ← getEnv
  for module in env.header.moduleNames, data in env.header.moduleData do
    unless isOurs module do continue
    for imported in data.imports do
      unless imported.module == `Init ||
          module != `Spec && (isOurs imported.module || imported.module.getRoot == `Std) do
        logError m!"{module} imports {imported.module}"
    for info in data.constants do
      for fault in ← faultsOf info do logError m!"{info.name} {fault}"

example : ∀ flags input proof output claim,
    Checker.check flags input proof output = .ok claim → Spec.Valid flags input output claim :=
  Checker.check_sound
