//! Device models that exercise every built-in parameter, and compound devices made of them.

pub const DIODE: &str = "is=2e-14 n=1.3 rs=5 cjo=3p vj=0.8 m=0.4 fc=0.6 tt=2n bv=12 ibv=10u eg=1.12 xti=2.5";

pub const LEVEL1: &str = "kp=80u gamma=0.5 phi=0.65 lambda=0.03 ld=0.1u rd=12 rs=8 tox=20n cgso=0.3n \
                          cgdo=0.4n cgbo=0.2n cj=0.4m cjsw=0.3n mj=0.45 mjsw=0.3 pb=0.85 js=1e-4";

pub const LEVEL3: &str = "level=3 tox=20n uo=500 nsub=3e16 nfs=4e11 theta=0.08 eta=0.1 kappa=0.4 delta=0.6 \
                          xj=0.25u ld=0.08u rsh=20 cgso=0.3n cgdo=0.3n cj=0.3m cjsw=0.2n";

pub const BIPOLAR: &str = "is=3e-16 bf=150 br=3 nf=1.01 nr=1.02 vaf=60 var=12 ikf=20m ikr=5m ise=5e-15 ne=1.6 \
                           isc=2e-15 nc=1.8 rb=120 rbm=30 re=1.5 rc=15 cje=1p vje=0.8 mje=0.35 cjc=0.6p vjc=0.6 \
                           mjc=0.4 xcjc=0.7 cjs=1.5p vjs=0.7 mjs=0.4 tf=0.3n xtf=2 vtf=4 itf=30m tr=20n xtb=1.5";

pub const JFET: &str = "vto=-1.8 beta=1.2m lambda=0.02 rd=15 rs=10 cgs=2p cgd=1.5p pb=0.9 is=5e-14";

/// Drain, gate, source and bulk, with junction breakdown at 12 V and a substrate current.
pub const HOT_MOSFET: &str = "\
.subckt hot d g s b
.func excess(vds, vgs) {max(vds - 0.6*max(vgs - 0.7, 0), 1m)}
Vsense d di 0
M1 di g s b nch w=20u l=2u
Dbd b d dbd
Bii d b I = i(Vsense)*0.3*excess(v(d,s), v(g,s))*exp(-12/excess(v(d,s), v(g,s)))
.model nch nmos level=3 vto=0.7 tox=20n uo=500 nsub=3e16 nfs=4e11 theta=0.08
.model dbd d is=1e-16 bv=12 ibv=1u rs=10
.ends
X1 p1 p2 p3 p4 hot
";

/// Collector, base and emitter, with avalanche multiplication.
pub const AVALANCHE_NPN: &str = "\
.param bvcbo=40
Vsense p1 ci 0
Q1 ci p2 p3 npn1
Dcb p2 p1 dcb
Bav p1 p2 I = i(Vsense)*(max(v(p1,p2),0)/bvcbo)**4
.model npn1 npn is=1e-16 bf=81 rc=10
.model dcb d is=1e-16 bv={bvcbo} ibv=1u rs=10
";

/// Drain, gate and source of a 3 kV part.
pub const POWER_MOSFET: &str = "\
M1 p1 p2 p3 p3 sw w=1 l=1
Cgs p2 p3 1n
Dgd p2 p1 dgd
Dbody p3 p1 dbody
.model sw nmos vto=3.5 kp=2 rd=0.5
.model dgd d is=1e-28 n=50 cjo=500p vj=0.7 m=0.6 fc=0.1
.model dbody d is=1e-12 bv=3000 ibv=250u rs=0.1 cjo=800p
";

/// A ring of CMOS inverters on the supply `p1`, with a buffered output on `p2`.
pub fn ring(stages: usize) -> String {
    let inverters = (0..stages).map(|at| format!("X{at} n{at} n{} p1 inv\n", (at + 1) % stages));
    format!(
        ".subckt inv in out vdd\nMn out in 0 0 n w=4u l=1u\nMp out in vdd vdd p w=10u l=1u\nC1 out 0 100f\n.ends\n\
         .model n nmos vto=0.7 kp=100u lambda=0.05 tox=20n cgdo=0.2n cgso=0.2n\n\
         .model p pmos vto=-0.7 kp=40u lambda=0.05 tox=20n cgdo=0.2n cgso=0.2n\n{}Xout n0 p2 p1 inv\n",
        inverters.collect::<String>()
    )
}
