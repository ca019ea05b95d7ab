# For any Yosys with Tcl: `tcl lhrs.tcl -o x.qasm -k 6` compiles the current design with the options of `lhrs synth`.
# The design is left unchanged. The lhrs program must be on PATH.

namespace eval ::lhrs {
    # Runs `lhrs from-yosys STEP` on the current design, and returns what it printed.
    # A Yosys error ends the process at once, so no command that may fail runs while the folder exists.
    proc hand_over {step arguments} {
        set encoding [encoding system]
        encoding system utf-8
        close [file tempfile reserved lhrs]
        set folder $reserved.d
        try {
            file mkdir $folder
            file attributes $folder -permissions 0700
            # Tcl's exec would take an argument such as >x for a redirection, so they travel in a file.
            set channel [open $folder/arguments w]
            foreach word $arguments {puts -nonewline $channel "$word\0"}
            close $channel
            yosys tee -q write_rtlil $folder/design.il
            set output [exec lhrs from-yosys $step $folder 2>@1]
            if {[file exists $folder/wrapper.v]} {yosys tee -q read_verilog -sv $folder/wrapper.v}
            return $output
        } trap CHILDSTATUS message {
            error "lhrs: [regsub -all -line {^Error: |\nchild process exited abnormally$} $message {}]"
        } finally {
            file delete -force $folder $reserved
            encoding system $encoding
        }
    }

    proc compile {arguments} {
        yosys design -push-copy
        try {
            yosys select -clear
            # With no parameters, this only elaborates the modules that were read with -defer.
            yosys chparam {N:$abstract*}
            foreach command [split [hand_over prepare $arguments] \n] {yosys {*}[split $command \t]}
            foreach line [split [hand_over compile $arguments] \n] {yosys log $line}
        } finally {
            yosys design -pop
        }
    }
}

::lhrs::compile $argv
