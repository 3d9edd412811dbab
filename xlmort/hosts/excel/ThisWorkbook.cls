' $mark
' A cell cannot call into a class module, so nothing here is within a workbook's reach.
Option Explicit

#If Win64 Then
    Private Const LIBRARY As String = "xlwings64-$version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-$version.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
    Private Const LIBRARY As String = "xlwings32-$version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-$version.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "KERNEL32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function MessageBoxW Lib "USER32" (ByVal owner As LongPtr, ByVal message As LongPtr, ByVal heading As LongPtr, ByVal style As Long) As Long

Private WithEvents Host As Application
Private libraryLoaded As Boolean
Private described As Boolean
Private startFailure As String

Private Function XLPyCommand() As String
    Dim interpreter As String
    interpreter = $python
    XLPyCommand = Chr(34) & interpreter & Chr(34) & _
        " $flags -c ""import xlwings; xlwings.serve('$$(CLSID)')"""
End Function

Private Function XLPy() As Object
    Dim libraryPath As String, server As Variant
    ' xlwings waits two minutes for a Python that does not answer. That must not happen again for each cell.
    If startFailure <> "" Then Err.Raise 1000, "xlmort", startFailure
    If Not libraryLoaded Then
        libraryPath = $library_folder & "\" & LIBRARY
        libraryLoaded = LoadLibraryW(StrPtr(libraryPath)) <> 0
        If Not libraryLoaded Then Err.Raise 1000, "xlmort", "Cannot load " & libraryPath
    End If
    If XLPyDLLActivateAuto(server, XLPyCommand(), 1) <> 0 Then
        startFailure = "Restart Excel to try again. " & server
        Err.Raise 1000, "xlmort", startFailure
    End If
    Set XLPy = server
End Function

Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant, ByVal more As Variant) As Variant
    On Error GoTo failed
    ' The calling workbook is not passed on, because xlwings would look in it for Python code.
    CallPython = AsCells(XLPy().CallUDF("xlmort.hosts.udfs", functionName, Joined(arguments, more)))
    Exit Function
failed:
    If functionName = "XLMORT_EXPLAIN" Then
        CallPython = "Python did not answer. Run xlmort doctor. " & Err.Description
    Else
        CallPython = CVErr(2042)
    End If
End Function

Private Function Joined(ByVal arguments As Variant, ByVal more As Variant) As Variant
    Dim whole() As Variant, i As Long, known As Long
    known = UBound(arguments) + 1
    If known = 0 Then
        Joined = arguments
        Exit Function
    End If
    ReDim whole(0 To known + UBound(more))
    For i = 0 To known - 1
        whole(i) = ValueOf(arguments(i))
    Next i
    For i = 0 To UBound(more)
        whole(known + i) = ValueOf(more(i))
    Next i
    Joined = whole
End Function

' Given a Range, Python would call back into Excel many times to read it.
Private Function ValueOf(Optional ByRef argument As Variant) As Variant
    If Not IsObject(argument) Then
        ValueOf = argument
    ElseIf argument.Areas.Count > 1 Then
        ValueOf = CVErr(2015) ' Value would give the first block alone
    Else
        ValueOf = argument.Value
    End If
End Function

' xlwings returns one value, a row with one index, or a table with two.
Private Function AsCells(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        AsCells = AsCell(result)
        Exit Function
    End If
    If IsTable(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                result(i, j) = AsCell(result(i, j))
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            result(i) = AsCell(result(i))
        Next i
    End If
    AsCells = result
End Function

Private Function IsTable(ByRef values As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(values, 2) >= LBound(values, 2)
End Function

Private Function AsCell(ByVal item As Variant) As Variant
    AsCell = item
    If VarType(item) <> vbString Then Exit Function
    Select Case item
$error_cases
    End Select
End Function

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
    On Error Resume Next
    If UBound(arguments) < 0 Then
        Application.MacroOptions Macro:="'" & Me.Name & "'!" & functionName, Description:=summary, Category:="$category"
    Else
        Application.MacroOptions Macro:="'" & Me.Name & "'!" & functionName, Description:=summary, Category:="$category", ArgumentDescriptions:=arguments
    End If
End Sub

$buttons
$opening
' Argument help and the category need MacroOptions, which Excel refuses while it starts, as no workbook is visible.
Private Sub DescribeFunctions()
    If described Or Application.ActiveWorkbook Is Nothing Then Exit Sub
    described = True
$help_calls
    Me.Saved = True
End Sub

$help_procedures
