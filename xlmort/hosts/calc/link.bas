REM $mark
REM A cell can call any Function, even a private one, but never a Sub. So all but the worksheet functions are Subs.
REM The bytes on the pipe are described in xlmort/hosts/calc/wire.py.
Option Explicit

Global XlmortLink As Object, XlmortBuffer As Object, XlmortOut As Object, XlmortIn As Object
Global XlmortRestUntil As Double

REM Reading a range can make Calc work out other cells, and so come back here. That must end before any writing.
Sub XlmortFit(request, result)
    Dim values(UBound(request)), i As Long
    For i = 0 To UBound(request)
        If IsArray(request(i)) Or Not IsObject(request(i)) Then
            values(i) = request(i)
        Else
            XlmortReadRange(request(i).CellRange, values(i))
        End If
    Next i
    XlmortFormula(values, result)
End Sub

Sub XlmortFormula(request, result)
    XlmortAsk(0, request, result)
    If Not IsEmpty(result) Then Exit Sub
    If request(0) = "XLMORT_EXPLAIN" Then
        result = "Python did not answer. Run xlmort doctor."
    Else
        REM The bits of Calc's #N/A.
        XlmortNewBuffer
        XlmortOut.writeLong(2146959360)
        XlmortOut.writeLong(32767)
        result = XlmortIn.readDouble()
    End If
End Sub

REM The result stays empty if Python does not answer. One that has died is replaced, once.
Sub XlmortAsk(fromButton, request, result)
    Dim attempt As Integer, began As Double
    result = Empty
    For attempt = 1 To 2
        If IsNull(XlmortLink) Then
            If fromButton = 0 And CDbl(Now) < XlmortRestUntil Then Exit Sub
            XlmortStart
            If IsNull(XlmortLink) Then Exit For
            XlmortNewBuffer
        End If
        began = GetSystemTicks()
        XlmortExchange(fromButton, request, result, XlmortOut)
        If Not IsEmpty(result) Then Exit Sub
        If GetSystemTicks() - began > 1000 Then Exit For
    Next attempt
    XlmortRestUntil = CDbl(Now) + 30 / 86400
End Sub

Sub XlmortStart
    Dim note, reader, pipeName As String
    On Error GoTo Failed
    note = CreateUnoService("com.sun.star.io.TempFile")
    note.RemoveFile = False
    Dim url As String : url = note.Uri
    note.OutputStream.closeOutput()
    note.InputStream.closeInput()
    Shell("$python", 0, "$arguments """ & ConvertFromURL(url) & """", True)
    reader = CreateUnoService("com.sun.star.io.TextInputStream")
    reader.setInputStream(CreateUnoService("com.sun.star.ucb.SimpleFileAccess").openFileRead(url))
    pipeName = reader.readLine()
    reader.closeInput()
    If pipeName <> "" Then XlmortLink = CreateUnoService("com.sun.star.connection.Connector").connect("pipe,name=" & pipeName)
Failed:
    If url <> "" Then XlmortRemove(url)
End Sub

Sub XlmortRemove(url)
    On Error Resume Next
    Kill url
End Sub

Sub XlmortNewBuffer
    XlmortBuffer = CreateUnoService("com.sun.star.io.Pipe")
    XlmortOut = CreateUnoService("com.sun.star.io.DataOutputStream")
    XlmortOut.setOutputStream(XlmortBuffer)
    XlmortIn = CreateUnoService("com.sun.star.io.DataInputStream")
    XlmortIn.setInputStream(XlmortBuffer)
End Sub

REM This runs for every cell, and each call costs microseconds, so a formula of numbers alone has a short form.
Sub XlmortExchange(fromButton, values, result, out)
    Dim bytes(), i As Long, last As Long, isShort As Boolean
    On Error GoTo Failed
    last = UBound(values)
    For i = 1 To last
        If VarType(values(i)) <> 5 Then Exit For
    Next i
    isShort = i > last And fromButton = 0
    If isShort Then
        out.writeShort($SHORT * 256 + last)
        out.writeUTF(values(0))
        For i = 1 To last
            out.writeDouble(values(i))
        Next i
    Else
        out.writeShort(fromButton * 256 + $LIST)
        out.writeLong(last + 1)
        For i = 0 To last
            Select Case VarType(values(i))
                Case 5
                    out.writeByte($NUMBER)
                    out.writeDouble(values(i))
                Case 8
                    out.writeByte($TEXT)
                    out.writeUTF(values(i))
                Case Else
                    XlmortWrite(values(i))
            End Select
        Next i
    End If
    XlmortBuffer.readBytes(bytes, XlmortBuffer.available())
    XlmortLink.write(bytes)
    If isShort Then
        If XlmortLink.read(bytes, 8) <> 8 Then GoTo Failed
        If (bytes(0) And bytes(1) And 255) <> 255 Then
            XlmortBuffer.writeBytes(bytes)
            result = XlmortIn.readDouble()
            Exit Sub
        End If
    End If
    XlmortReadReply(result)
    Exit Sub
Failed:
    XlmortLink = Nothing
End Sub

Sub XlmortReadReply(result)
    Dim bytes(), size As Long, i As Long, j As Long, kind As Integer
    On Error GoTo Failed
    If XlmortLink.read(bytes, 4) <> 4 Then GoTo Failed
    size = ((CLng(bytes(0)) * 256 + (bytes(1) And 255)) * 256 + (bytes(2) And 255)) * 256 + (bytes(3) And 255)
    If XlmortLink.read(bytes, size) <> size Then GoTo Failed
    XlmortBuffer.writeBytes(bytes)
    kind = XlmortIn.readByte()
    If kind = $NUMBER Then
        result = XlmortIn.readDouble()
    ElseIf kind = $TEXT Then
        result = XlmortIn.readUTF()
    Else
        i = XlmortIn.readLong()
        j = XlmortIn.readLong()
        Dim table(i - 1, j - 1)
        For i = 0 To UBound(table, 1)
            For j = 0 To UBound(table, 2)
                If XlmortIn.readByte() = $NUMBER Then table(i, j) = XlmortIn.readDouble() Else table(i, j) = XlmortIn.readUTF()
            Next j
        Next i
        result = table
    End If
    Exit Sub
Failed:
    XlmortLink = Nothing
End Sub

REM A range is read only as far as its last filled cell, which makes a whole column cheap.
Sub XlmortReadRange(area, found)
    Dim address, block, rows, height As Long, width As Long
    address = area.RangeAddress
    height = address.EndRow - address.StartRow + 1
    width = address.EndColumn - address.StartColumn + 1
    Dim lastRow As Long, lastColumn As Long
    lastRow = height - 1
    lastColumn = width - 1
    If CDbl(height) * width > 1000 Then
        lastRow = 0
        lastColumn = 0
        REM Numbers, dates, text and formulas.
        For Each block In area.queryContentCells(1 + 2 + 4 + 16).RangeAddresses
            If block.EndRow - address.StartRow > lastRow Then lastRow = block.EndRow - address.StartRow
            If block.EndColumn - address.StartColumn > lastColumn Then lastColumn = block.EndColumn - address.StartColumn
        Next block
    End If
    rows = area.getCellRangeByPosition(0, 0, lastColumn, lastRow).getDataArray()
    found = Array(Null, height, width, rows, area)
End Sub

Sub XlmortWriteRange(found)
    Dim rows, cells, i As Long, j As Long
    rows = found(3)
    XlmortOut.writeByte($TABLE)
    XlmortOut.writeLong(found(1))
    XlmortOut.writeLong(found(2))
    XlmortOut.writeLong(UBound(rows) + 1)
    XlmortOut.writeLong(UBound(rows(0)) + 1)
    For i = 0 To UBound(rows)
        cells = rows(i)
        For j = 0 To UBound(cells)
            If IsEmpty(cells(j)) Then
                XlmortOut.writeByte($ERROR)
                XlmortOut.writeLong(found(4).getCellByPosition(j, i).getError())
            Else
                XlmortWriteCell(cells(j))
            End If
        Next j
    Next i
End Sub

REM An array that Calc made for an argument has two indexes, from 1. Its blank end is not sent.
Sub XlmortWriteTable(table)
    Dim last As Long, i As Long, j As Long
    For j = 1 To UBound(table, 2)
        For i = UBound(table, 1) To last + 1 Step -1
            If Not IsEmpty(table(i, j)) Then Exit For
        Next i
        last = i
    Next j
    XlmortOut.writeByte($TABLE)
    XlmortOut.writeLong(UBound(table, 1))
    XlmortOut.writeLong(UBound(table, 2))
    XlmortOut.writeLong(last)
    XlmortOut.writeLong(UBound(table, 2))
    For i = 1 To last
        For j = 1 To UBound(table, 2)
            XlmortWriteCell(table(i, j))
        Next j
    Next i
End Sub

Sub XlmortWriteCell(value)
    If IsEmpty(value) Then
        XlmortOut.writeByte($BLANK)
    ElseIf VarType(value) <> 8 Then
        XlmortOut.writeByte($NUMBER)
        XlmortOut.writeDouble(value)
    ElseIf value = "" Then
        XlmortOut.writeByte($BLANK)
    Else
        XlmortOut.writeByte($TEXT)
        XlmortOut.writeUTF(value)
    End If
End Sub

Sub XlmortWrite(value)
    Dim item
    If Not IsArray(value) Then
        XlmortWriteCell(value)
    ElseIf LBound(value) = 1 Then
        XlmortWriteTable(value)
    ElseIf IsNull(value(0)) Then
        XlmortWriteRange(value)
    Else
        XlmortOut.writeByte($LIST)
        XlmortOut.writeLong(UBound(value) + 1)
        For Each item In value
            XlmortWriteCell(item)
        Next item
    End If
End Sub
