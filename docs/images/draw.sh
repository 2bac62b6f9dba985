#!/bin/sh
# Draws the pictures of the manual into the current directory: cd docs/images && sh draw.sh
set -e
models=$(cd "$(dirname "$0")/../../models" && pwd)
bridle=${BRIDLE:-bridle}
runs=$(mktemp -d)
trap 'rm -r "$runs"' EXIT

# Ten loaded cars of Table 2, in tonnes, kilonewtons, metres and seconds. The table gives no service brakes.
train='m=1193, Fpb=1590, Fsb=200, A=44, tappl=24.1, ep=0.1, z=0, fa=0'

brakes() {
    model=$1
    shift
    "$bridle" simulate "$models/brakes/$model.kyx" --set "$train" --longest --time 400 --rounds 5000 "$@"
}

# Cruise while there is room, then leave the train to the brake controller of Model 4.
slow_down='{?e-z>=slowdown(v,d,Fsb)+v*ep; delayedMotion;}* ?e-z<slowdown(v,d,Fsb)+v*ep;
           {?v>d; delayedBrake; delayedMotion;}* ?v<=d; fa:=0;'
stop='{?e-z>=margin(v,d); delayedMotion;}* ?e-z<margin(v,d); {?v>0; delayedBrake; delayedMotion;}*'
brakes delayed --set 'c=0, s=0, v=20, d=14, e=900' --program "$slow_down tc; ?e=1700 & d=0; $stop" \
    --svg service-and-penalty.svg --title 'Service brakes for a speed limit, then penalty brakes for a stop' \
    --against 'time (s): time' --show 'position (m): z, e' --show 'speed (m/s): v, d' --show 'force (kN): fa'

# The penalty brakes, engaged at time 0.
delay='s:=1; {?v>0; if (c>=tappl) {fa:=-Fpb; s:=0;} delayedMotion;}*'
ramp='j:=-J; {?v>0; if (fa<=-Fpb) {j:=0;} gradualMotion;}*'
brakes delayed --set 'c=0, s=0, v=26.8, d=0, e=2200' --program "$delay" --csv "$runs/delayed.csv"
brakes gradual --set 'J=Fpb/tappl, j=0, v=26.8, d=0, e=2200' --program "$ramp" --csv "$runs/gradual.csv"
brakes gradual --set 'J=Fpb/tappl, j=0, v=10, d=0, e=2200' --program "$ramp" --csv "$runs/slow.csv"
cp "$runs/gradual.csv" "$runs/fast.csv"

compare() {
    "$bridle" plot "$runs/$1.csv" "$runs/$2.csv" --svg "$1-and-$2.svg" --title "$3" \
        --against 'time since the brakes were engaged (s): time' \
        --show 'force (kN): fa' --show 'speed (m/s): v' --show 'distance (m): z'
}

compare delayed gradual 'A stop from 60 mph, with delayed and with gradual brakes'
compare slow fast 'A slow train stops before its brakes reach full force'

etcs() {
    "$bridle" simulate "$models/etcs/safety.kyx" --set 'A=0.7, b=0.7, ep=1, emergency=1, msg=0, p=0, v=0' --longest \
        --against 'position (m): p' --region 'controllable(p,v,e,d)' "$@"
}

# A driver who goes as fast as speed supervision allows.
eager='spd; ?a=A | v>=r & a=0; atpR; drive;'

etcs --set 'e=2000, d=10, r=30' --program "{$eager}*" --time 300 --rounds 120 --svg controllable.svg \
    --title 'At most 10 m/s beyond 2,000 m' --show 'speed (m/s): v'

etcs --set 'e=1500, d=0, r=25' --time 300 --rounds 500 --seed 3 --svg authorities.svg \
    --program "{?e-p>=150; $eager ++ ?e-p<150; rbcR; ?msg=0 & e0+1000<=e & e<=e0+2000 & d<=20 & 20<=r & r<=40;}*" \
    --title 'A train under changing movement authorities' --show 'speed (m/s): v, d, r' --show 'authority left (m): e-p'

"$bridle" counterexample "$models/etcs/broken/no-latency.kyx" --svg counterexample.svg \
    --title 'Without the reaction time, the train passes e faster than d' \
    --show 'position: p, e' --show 'speed: v, d' || test $? = 1

# A driver who pulls whenever the controller allows it.
pulling='{t:=0; {?limit-x>stopping(v); free; ?engine>=0.9*Pull; ++ ?limit-x<=stopping(v); brake;} drive;}*'
"$bridle" simulate "$models/freight/hills.kyx" --program "$pulling" --longest --time 400 --rounds 400 --svg freight.svg \
    --set 'Pull=0.25, Brake=0.3, Steep=0.15, Roll=-0.0004, Air=-0.0001, Build=-0.02, Full=-0.4, T=2, limit=5000, x=0, v=0' \
    --title 'A freight train stops before 5,000 m' --against 'position (m): x' --region 'limit-x>braking(v)' \
    --show 'speed (m/s): v' --show 'from the track (m/s²): slope(x), curve(x)'

"$bridle" discover "$models/brakes/discovery/sketch.kyx" --svg envelope.svg --title 'Air brakes, with a limit of 5 m/s after 1,000 m' \
    --set 'm=1193, Fpb=1590, Fsb=200, A=44, tappl=24.1, ep=5, e=1000, d=5, c=20' \
    --against 'position (m): z=0..1100' --show 'speed (m/s): v=0..55'
