// SPDX-License-Identifier: GPL-3.0-or-later
// Steady heat conduction through a lagged pipe, for GetDP. The numbers of the regions are those in
// the list $PhysicalNames of the mesh.
Group {
  Inside = Region[1];
  Outside = Region[2];
  Pipe = Region[7];
  Lagging = Region[8];
  Solids = Region[{Pipe, Lagging}];
}

Function {
  conductivity[Pipe] = 4;
  conductivity[Lagging] = 1;
}

Constraint {
  { Name Held; Case { { Region Inside; Value 100; } { Region Outside; Value 0; } } }
}

FunctionSpace {
  { Name Temperatures; Type Form0;
    BasisFunction {
      { Name hat; NameOfCoef at_node; Function BF_Node; Support Solids; Entity NodesOf[All]; }
    }
    Constraint { { NameOfCoef at_node; EntityType NodesOf; NameOfConstraint Held; } }
  }
}

Jacobian { { Name Plain; Case { { Region All; Jacobian Vol; } } } }

Integration {
  { Name Centroid; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 1; } } } } }
}

Formulation {
  { Name Conduction; Type FemEquation;
    Quantity { { Name T; Type Local; NameOfSpace Temperatures; } }
    Equation {
      Integral { [ conductivity[] * Dof{d T}, {d T} ]; In Solids; Jacobian Plain; Integration Centroid; }
    }
  }
}

Resolution {
  { Name Steady;
    System { { Name A; NameOfFormulation Conduction; } }
    Operation { Generate[A]; Solve[A]; SaveSolution[A]; }
  }
}

PostProcessing {
  { Name Fields; NameOfFormulation Conduction;
    Quantity { { Name T; Value { Term { [ {T} ]; In Solids; Jacobian Plain; } } } }
  }
}

PostOperation {
  { Name Radius; NameOfPostProcessing Fields;
    Operation { Print[ T, OnLine { {12, 0, 20} {28, 0, 20} } {8}, Format SimpleTable, File "radius.txt" ]; }
  }
}
